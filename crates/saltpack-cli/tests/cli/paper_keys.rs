//! Paper keys as people copy them from a card.

use crate::keys::PAPER_KEY;
use crate::pty::Terminal;
use crate::room::Room;

/// All are on the BIP-39 list.
const WORDS: &str = "zebra walnut pumpkin giraffe lobster violin tornado kangaroo oyster muffin jaguar volcano acid";

/// With a message `m` to the paper key of `words`.
fn furnished(words: &str) -> Room {
    let room = Room::new();
    room.ok(&format!("echo {words} > paper; saltpack encrypt -r $(saltpack pubkey -k paper --as keybase | grep ^0121) note -o m"));
    room
}

fn decrypt(room: &Room, card: &str) -> &'static str {
    std::fs::write(room.path("card"), card).unwrap();
    "saltpack decrypt -k card m"
}

fn has_no_word(text: &str) -> bool {
    WORDS.split(' ').all(|word| !text.contains(&word[..4]))
}

#[test]
fn the_words_may_be_on_several_lines_and_numbered() {
    for phrase in [WORDS, PAPER_KEY] {
        let room = furnished(phrase);
        let words: Vec<_> = phrase.split(' ').collect();
        let numbered = |form: &str| -> Vec<_> {
            (1..)
                .zip(&words)
                .map(|(n, word): (u8, _)| form.replace('N', &n.to_string()) + word)
                .collect()
        };
        let cells = numbered("N. ");
        let columns = (0..7)
            .map(|row| format!("{}\t{}\n", cells[row], cells.get(row + 7).map_or("", |cell| cell)));
        for card in [
            words.join("\r\n"),
            words.join(","),
            words.join(", ") + ",",
            format!("{},\n{}", words[..7].join(", "), words[7..].join(", ")),
            cells.join(", "),
            format!(
                "# Keybase\n{}\n{}\n",
                words[..7].join(" "),
                words[7..].join(" ").to_uppercase()
            ),
            numbered("N. ").join("\n"),
            numbered("N) ").join(" "),
            numbered("N ").join("\n\n"),
            numbered("N.").join(" "),
            columns.collect(),
            cells.join("\n").replace("5.", "15."),
            format!("{}\n{}", words.join("\n"), room.read("bob.key")),
        ] {
            assert_eq!(
                room.ok(decrypt(&room, &card)).stderr,
                "saltpack: from an anonymous sender\n",
                "{card}"
            );
        }
        for typed in [cells.join("\n"), words.join(",")] {
            Terminal::run(&room, "saltpack decrypt --paper-key m")
                .answer("aper key", &typed)
                .ends_with(0, "hello");
        }
    }
}

#[test]
fn a_slip_is_corrected_and_only_its_place_is_named() {
    let room = furnished(WORDS);
    for (card, place) in [
        (WORDS.replace("lobster", "lobstre"), "word 5 "),
        (WORDS.replace("giraffe", "girafe").replace("muffin", "mufin"), "words 4 and 10 "),
        (WORDS.replace("acid", "acdi"), "word 13 "),
        (WORDS.replace("oyster", "oy5ter"), "word 9 "),
    ] {
        let ended = room.ok(decrypt(&room, &card));
        assert!(ended.stdout == "hello\n" && ended.stderr.contains(place), "{ended:?}");
        assert!(has_no_word(&ended.stderr));
    }
    let screen = Terminal::run(&room, "saltpack decrypt --paper-key m")
        .answer("aper key", &WORDS.replace("violin", "violn"))
        .ends_with(0, "word 6 ");
    assert!(has_no_word(&screen));
}

#[test]
fn a_slip_past_the_bound_is_named_by_its_place() {
    let room = furnished(WORDS);
    for (card, place) in [
        (WORDS.replace("lobster", "lobsterrrr"), "word 5 "),
        (WORDS.replace('z', "zz").replace('w', "ww").replace('j', "jj"), "words 1, 2 and 11 "),
        (WORDS.replace("walnut", "wagon"), "check each word"),
    ] {
        assert!(has_no_word(&room.fails(1, decrypt(&room, &card), &[place])));
    }
}

#[test]
fn a_title_is_not_taken_for_the_first_words() {
    let room = furnished(WORDS);
    for title in ["paper key\n", "Keybase\n\n"] {
        for words in [WORDS.replace(' ', "\n"), WORDS.replace(" kan", "\nkan")] {
            room.fails(1, decrypt(&room, &format!("{title}{words}")), &["card: line 1"]);
        }
    }
}

#[test]
fn every_command_that_cannot_correct_a_slip_refuses_it() {
    let room = furnished(WORDS);
    room.ok("sed s/lobster/lobstre/ paper > card");
    for command in [
        "sign note -k",
        "signcrypt -R bob.pub note -k",
        "encrypt -R bob.pub note -k",
        "reencrypt -k paper -R bob.pub m -o - --any-sender --from",
        "pubkey --as kex -k",
        "passwd --new-passphrase-file note",
    ] {
        assert!(has_no_word(&room.fails(
            1,
            &format!("saltpack {command} card"),
            &["check word 5,"]
        )));
        room.ok(&format!("saltpack {command} paper"));
    }
}
