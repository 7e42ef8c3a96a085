//! `decrypt --check`.

use crate::room::Room;

const CHECK: &str = "saltpack decrypt --check -k bob.key --senders alice.pub";

fn furnished() -> Room {
    let room = Room::new();
    room.ok("saltpack signcrypt -a -k alice.key -R bob.pub note -o m
        head -c 3000000 /dev/zero | saltpack encrypt -k alice.key -R bob.pub -o long");
    room
}

#[test]
fn it_names_each_sender_and_writes_nothing() {
    let room = furnished();
    let names = room.names();
    let ended = room.ok(&format!("{CHECK} m long"));
    let alice = room.read("alice.pub");
    let notes = format!("saltpack: m: signed by {alice}\nsaltpack: long: deniably from {alice}\n");
    assert_eq!((&*ended.stdout, &*ended.stderr, room.names()), ("", &*notes, names));
    let ended = room.ok(&format!("{CHECK} -q < m"));
    assert_eq!(ended.stdout + &ended.stderr, "");
    let report = room.ok(&format!("{CHECK} m long --report -")).stdout;
    assert_eq!(report.matches(r#""ok":true"#).count(), 2);
    for flags in ["-o out m", "--each m", "m -"] {
        room.fails(2, &format!("{CHECK} {flags}"), &[]);
    }
}

#[test]
fn it_passes_only_a_whole_message_from_an_accepted_sender_and_nothing_else() {
    let room = furnished();
    room.ok("head -c 2999000 long > cut; (cat cut; printf '%01000d' 0; tail -c +3000001 long) > changed
        cat note m > before; cat m note > after; cat m m > twice; : > empty
        saltpack encrypt -R bob.pub note -o anonymous; saltpack encrypt -k alice.key -R alice.pub note -o hers");
    let names = "cut changed before after twice empty note anonymous hers";
    for name in names.split(' ') {
        room.refuses(&format!("{CHECK} {name}"), &[&format!("error: {name}: ")]);
        room.refuses(&format!("{CHECK} < {name}"), &[]);
    }
    room.refuses(&format!("{CHECK} {names} m"), &["9 of 10 files failed", "m: signed by"]);
    room.ok(&format!("{CHECK} --message 1 before"));
}
