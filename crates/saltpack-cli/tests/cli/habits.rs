//! Arguments that people bring from other programs.

use crate::room::Room;

#[test]
fn each_habit_gets_the_right_command() {
    let room = Room::new();
    for (arguments, hint) in [
        ("decrypt -i bob.key note", "saltpack decrypt -k KEY_FILE FILE"),
        ("-d -i bob.key note", "saltpack decrypt -k KEY_FILE FILE"),
        ("sign -d -k bob.key note", "saltpack sign --detached"),
        ("-p note", "saltpack encrypt --passphrase"),
        ("encrypt -p note", "saltpack encrypt --passphrase"),
        ("encrypt -R bob.pub -m hello", "echo TEXT | saltpack"),
        ("decrypt -m hello", "echo TEXT | saltpack"),
        ("pubkey bob.key", "saltpack pubkey -k FILE"),
        ("verify note.sig note", "--signature SIGNATURE FILE"),
    ] {
        room.fails(2, &format!("saltpack {arguments}"), &["hint: ", hint]);
    }
    room.fails(1, "saltpack encrypt -R bob.pub .", &["tar -c FOLDER"]);
    room.fails(1, "saltpack verify --signer bob.pub note", &["--signers bob.pub"]);
    let help = room.ok("saltpack pubkey --help").stdout;
    assert!(
        help.contains("kex1... is an Ed25519 key") && help.contains("kbx1... is an X25519 key")
    );
}
