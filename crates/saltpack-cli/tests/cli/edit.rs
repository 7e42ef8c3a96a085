//! `edit` loses no secret, and leaves no plaintext.

use std::path::Path;

use crate::pty::Terminal;
use crate::room::Room;

const EDIT: &str = "saltpack edit -k bob.key --sign --senders team -R team work/env.saltpack";
const APPEND: &str = r#"echo more >> "$1""#;

/// With a secret from Alice to her and Bob, alone in the folder `work`.
fn furnished() -> Room {
    let room = Room::new();
    room.ok(
        "cat alice.pub bob.pub > team; mkdir work
        saltpack signcrypt --brand ACME -k alice.key -R team note -o old; cp old work/env.saltpack",
    );
    room
}

/// Runs `command` with an editor that records the name of its file in `draft`, and then runs `script`.
fn with_editor(room: &Room, script: &str, command: &str) -> String {
    std::fs::write(room.path("editor"), format!("echo \"$1\" > draft; {script}")).unwrap();
    format!("export EDITOR='sh editor'; {command}")
}

#[track_caller]
fn assert_no_plaintext(room: &Room) {
    let draft = room.read("draft");
    assert!(!Path::new(&draft).parent().unwrap().exists(), "{draft}");
    assert_eq!(room.ok("ls -A work").stdout, "env.saltpack\n");
}

#[track_caller]
fn assert_untouched(room: &Room) {
    assert_no_plaintext(room);
    room.ok("cmp old work/env.saltpack");
}

#[test]
fn the_edit_replaces_the_secret_from_a_private_file() {
    let room = furnished();
    let script = format!(r#"ls -ld "$1" "${{1%/*}}" | cut -c1-10 > modes; {APPEND}"#);
    let notes = room.ok(&with_editor(&room, &script, EDIT)).stderr;
    assert!(notes.ends_with("now signed by you\n") && notes.lines().count() == 1, "{notes}");
    let opened = room.ok("saltpack decrypt -k alice.key --senders bob.pub work/env.saltpack");
    assert_eq!(opened.stdout, "hello\nmore\n");
    assert!(room.read("work/env.saltpack").starts_with("BEGIN ACME SALTPACK"));
    assert_eq!(room.read("modes"), "drwx------\n-rw-------");
    let draft = room.read("draft");
    assert!(draft.ends_with("/env") && !Path::new(&draft).starts_with(room.path("")), "{draft}");
    assert!(draft.starts_with("/dev/shm/") || !cfg!(target_os = "linux"), "{draft}");
    assert_no_plaintext(&room);
}

#[test]
fn the_editor_may_have_arguments_and_a_name_never_reaches_the_shell() {
    let room = furnished();
    let name = r#"'-$(touch ran) `touch ran`; "a".saltpack'"#;
    room.ok(&format!(
        "cp old ./{name}; EDITOR=false VISUAL=\"perl -pi -e 's/hello/good bye/'\" \
         saltpack edit -k alice.key --sign -R team -- {name}"
    ));
    assert_eq!(room.ok(&format!("saltpack decrypt -k bob.key -- {name}")).stdout, "good bye\n");
    assert!(!room.path("ran").exists());
    room.fails(2, &format!("VISUAL= EDITOR=' ' {EDIT}"), &["no editor", "EDITOR"]);
}

#[test]
fn nothing_is_replaced_if_the_editor_fails_or_changes_nothing() {
    let room = furnished();
    for (script, cause) in [
        (&*format!("{APPEND}; exit 3"), "the editor failed"),
        (&format!("{APPEND}; kill -9 $$"), "the editor failed"),
        (r#"rm "$1""#, "cannot read"),
        (r#": > "$1""#, "empty"),
    ] {
        room.fails(1, &with_editor(&room, script, EDIT), &[cause]);
        assert_untouched(&room);
    }
    room.fails(1, &format!("EDITOR=no-such-editor {EDIT}"), &["the editor failed"]);
    let saves = r#"cp "$1" "$1~"; mv "$1~" "$1"; cp "$1" "$1.swp""#;
    assert!(room.ok(&with_editor(&room, saves, EDIT)).stderr.contains("not changed"));
    assert_untouched(&room);
}

#[test]
fn every_refusal_comes_before_the_editor() {
    let room = furnished();
    room.ok("cat note old > noted; head -c 300 old > cut; cat bob.pub bob.pub > twice; cp old m
        saltpack keygen -o eve.key; saltpack pubkey -k eve.key | cat - alice.pub > others");
    for (arguments, status, cause) in [
        ("-k bob.key --sign --senders team m", 2, "no recipient"),
        ("-k bob.key --sign --senders team -R bob.pub m", 1, "2 recipients, and would have only 1"),
        ("-k bob.key --sign --senders team -R twice m", 1, "would have only 1"),
        ("-k bob.key --sign --senders team -R others m", 1, "none of your keys"),
        ("-k bob.key --sign -R team m", 1, "--senders"),
        ("-k bob.key -R team m", 1, "proof"),
        ("-k eve.key -R team --force m", 1, "no key fits"),
        ("-k gone.key -R team m", 1, "cannot read gone.key"),
        ("-k alice.key --sign -R team noted", 1, "other text"),
        ("-k alice.key --sign -R team cut", 1, "cut short"),
        ("-k alice.key --sign -R team gone", 1, "cannot read gone"),
        ("-k alice.key --sign -R team -", 2, "must be a file"),
    ] {
        let command = format!("saltpack edit {arguments}");
        room.fails(status, &with_editor(&room, APPEND, &command), &[cause]);
        assert!(!room.path("draft").exists(), "{arguments}");
    }
    let to_fewer = "saltpack edit -k alice.key --sign -R alice.pub --force m";
    room.ok(&with_editor(&room, APPEND, to_fewer));
    room.fails(1, "saltpack decrypt -k bob.key m", &["no key fits"]);
}

#[test]
fn no_signal_leaves_plaintext() {
    let room = furnished();
    for signal in ["HUP", "INT", "QUIT", "TERM", "USR1", "KILL"] {
        // The editor outlives the command, and waits for its file to go.
        let script = format!(
            r#"{APPEND}; kill -{signal} $(cat pid)
            for n in $(seq 6000); do test -e "${{1%/*}}" || break; sleep 0.01; done"#
        );
        let ended = room.run(&with_editor(&room, &script, &format!("echo $$ > pid; exec {EDIT}")));
        assert_eq!(ended.status, None, "{signal}: {ended:?}");
        assert_untouched(&room);
    }
}

#[test]
fn ctrl_c_is_the_editors() {
    let room = furnished();
    let command = format!("exec {EDIT}");
    let survives = format!("trap '' INT; echo ready; read line; {APPEND}");
    // Two threads see the signal, in either order.
    for _ in 0..12 {
        let mut terminal = Terminal::run(&room, &with_editor(&room, &survives, &command));
        terminal.wait_for("ready");
        std::thread::sleep(std::time::Duration::from_millis(50));
        terminal.send("\x03");
        std::thread::sleep(std::time::Duration::from_millis(100));
        terminal.send("\n");
        terminal.wait_for("now signed by you");
        terminal.ends_with(0, "");
    }

    room.ok("cp old work/env.saltpack");
    let dies = "echo ready; read line";
    let mut terminal = Terminal::run(&room, &with_editor(&room, dies, &command));
    terminal.wait_for("ready");
    terminal.send("\x03");
    assert_ne!(terminal.end().0, Some(0));
    assert_untouched(&room);
}

#[test]
fn what_a_failing_editor_has_saved_can_still_be_copied() {
    let room = furnished();
    let mut terminal =
        Terminal::run(&room, &with_editor(&room, &format!("{APPEND}; exit 1"), EDIT));
    terminal.wait_for("the editor failed");
    assert_eq!(room.ok("cat $(cat draft)").stdout, "hello\nmore\n");
    terminal.answer("Press Enter", "").ends_with(1, "deleted");
    assert_untouched(&room);
}

#[test]
fn a_concurrent_change_is_kept_and_the_user_can_still_copy_the_edit() {
    let room = furnished();
    let script = format!(
        "{APPEND}; echo theirs | saltpack encrypt -R team --overwrite -o work/env.saltpack"
    );
    let mut terminal = Terminal::run(&room, &with_editor(&room, &script, EDIT));
    terminal.wait_for("it was changed meanwhile");
    terminal.wait_for(&format!("Your edit is still in {}", room.read("draft")));
    assert_eq!(room.ok("cat $(cat draft)").stdout, "hello\nmore\n");
    terminal.answer("Press Enter", "").ends_with(1, "deleted");
    assert_no_plaintext(&room);
    assert_eq!(room.ok("saltpack decrypt -k bob.key work/env.saltpack").stdout, "theirs\n");

    room.ok("cp old work/env.saltpack");
    room.fails(1, &with_editor(&room, &script, EDIT), &["changed meanwhile", "deleted"]);
    assert_no_plaintext(&room);
}

#[test]
fn a_full_disk_keeps_the_secret() {
    let room = furnished();
    // The limit has room for the text, and not for its armor.
    let grows = r#"head -c 900000 /dev/zero >> "$1""#;
    let limited = with_editor(&room, grows, &format!("ulimit -f 1000; {EDIT}"));
    room.fails(1, &limited, &["cannot write to work/env.saltpack"]);
    assert_untouched(&room);
    let full = format!(
        "mount -t tmpfs -o size=100k none work; cp old work/env.saltpack
        if {EDIT}; then exit 1; fi; cmp old work/env.saltpack; ls -A work"
    );
    if let Some(ended) = room.run_with_mounts(&with_editor(&room, grows, &full)) {
        assert!(ended.stdout == "env.saltpack\n" && ended.stderr.contains("No space"), "{ended:?}");
        assert_no_plaintext(&room);
    }
}
