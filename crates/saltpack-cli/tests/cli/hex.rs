//! Keys in hex, which say what they are only with a label.

use crate::room::Room;

const LABELS: [&str; 4] =
    ["x25519-public:", "ed25519-public:", "x25519-secret:", "ed25519-secret:"];

/// The keys of the first tests in RFC 7748 and RFC 8032.
const X25519: [&str; 2] = [
    "77076d0a7318a57d3c16c17251b26645df4c2f87ebc0992ab177fba51db92c2a",
    "8520f0098930a754748b7ddcb43ef75a0dbf3a0d26381af4eba4a98eaa9b4e6a",
];
const ED25519: [&str; 2] = [
    "9d61b19deffd5a60ba844af492ec2cc44449c5697b326919703bac031cae7f60",
    "d75a980182b10ab7d54bfed3c964073a0ee172f3daa62325af021a68f707511a",
];

#[test]
fn a_label_says_what_hex_is() {
    let room = Room::new();
    for (curve, [secret, public]) in [("x25519", X25519), ("ed25519", ED25519)] {
        room.ok(&format!("echo {curve}-secret:{secret} > key; echo {curve}-public:{public} > public; echo {secret} > bare"));
        for file in ["key", "public"] {
            assert_eq!(
                room.ok(&format!("saltpack pubkey -k {file} --as hex")).stdout.trim(),
                public
            );
        }
        for file in ["key", "bare"] {
            let script = format!(
                "saltpack encrypt -k key -R public note | saltpack decrypt -k {file} --sender {public}"
            );
            room.says_hello(&script, "deniably");
        }
        let error = room.fails(
            1,
            &format!("saltpack encrypt -r {curve}-secret:{secret} note"),
            &["a secret key"],
        );
        assert!(!error.contains(&secret[..16]));
        room.fails(1, "saltpack sign -k bob.key note --overwrite -o key", &["holds a secret key"]);
    }
    room.says_hello(
        &format!("saltpack sign -k key note | saltpack verify --signer {}", ED25519[1]),
        "signed",
    );
}

#[test]
fn bare_hex_is_refused_where_a_wrong_guess_would_do_harm() {
    let room = Room::new();
    room.ok(&format!(
        "echo {} > bare; saltpack encrypt -k bob.key -R bob.pub note -o m",
        X25519[1]
    ));
    for command in [
        "pubkey -k bare",
        "encrypt -r $(cat bare) note",
        "encrypt -R bare --skip-unusable note",
        "encrypt -k bare -R bob.pub note",
        "signcrypt -k bare -R bob.pub note",
        "sign -k bare note",
        "reencrypt -k bob.key -R bob.pub --from bare --any-sender m",
        "passwd bare --new-passphrase-file note",
    ] {
        room.refuses(&format!("saltpack {command}"), &LABELS);
    }
}

#[test]
fn digits_that_no_real_key_has_are_refused() {
    let room = Room::new();
    let [not_x25519, not_ed25519] = [ED25519[1], X25519[1]];
    for flag in [
        format!("encrypt -r 0121{not_x25519}0a"),
        format!("encrypt -r x25519-public:{not_x25519}"),
        format!("encrypt -r ed25519-public:{not_ed25519}"),
        format!("verify --signer 0120{not_ed25519}0a"),
    ] {
        room.fails(1, &format!("saltpack {flag} note"), &["no real key"]);
    }
}
