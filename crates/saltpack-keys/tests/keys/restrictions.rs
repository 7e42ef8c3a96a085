//! Each route from an SSH line to a key honours the same restrictions.

use std::time::{Duration, SystemTime};

use saltpack_crypto::SigningSecretKey;
use saltpack_keys::*;

fn ssh(seed: u8) -> String {
    Spelling::Ssh.spell(&SigningSecretKey::from_seed(&[seed; 32]).public().into()).unwrap()
}

fn file(text: &str) -> KeyFile {
    KeyFile::read(text.as_bytes()).unwrap()
}

/// The errors of the routes for one key, and of those for a list.
fn refusals(line: &str) -> [Option<Error>; 4] {
    [
        parse_signer(line).err(),
        parse_sender(line).err(),
        file(line).trusted_signers().err(),
        file(line).trusted_senders().err(),
    ]
}

#[test]
fn no_route_trusts_a_line_that_is_not_in_force() {
    for (start, cause) in [
        ("alice valid-before=\"20200101\"", "expired"),
        ("alice VALID-BEFORE=20200101Z", "expired"),
        ("no-pty,expiry-time=\"202001011200\"", "expired"),
        ("from=\"*\" expiry-time=\"20200101\"", ""),
        ("alice namespaces=\"*\",valid-after=\"20990101120000\"", "not yet valid"),
        ("alice valid-before=\"2099-01-01\"", "date cannot be read"),
        ("alice namespaces=\"git\"", "namespace"),
        ("namespaces=\"*,!salt????\"", "namespace"),
        ("*@example.org cert-authority", "authority"),
        ("@cert-authority *", "authority"),
        ("@REVOKED *", "revoked"),
        ("* @revoked", "revoked"),
        ("!alice", "negated"),
        ("!*,pty", "negated"),
        ("\"alice,!a*\"", "negated"),
    ] {
        let line = format!("{start} {}", ssh(1));
        for pasted in [format!("{line} me\r\n"), format!("\"{line}\""), line.replace(' ', "\u{a0}")]
        {
            assert!(refusals(&pasted).iter().all(Option::is_some), "{pasted}");
        }
        for error in refusals(&line).map(Option::unwrap) {
            assert!(error.cause().contains(cause), "{line}: {error}");
        }
    }
    assert!(parse_signer(&format!("# A comment\r{}", ssh(1))).is_err());
}

#[test]
fn a_restriction_that_cannot_be_enforced_is_refused_by_every_route() {
    for (start, name) in [
        ("alice valid-after=\"20200101\",valid-before=\"20990101\"", "valid-after"),
        ("no-pty,command=\"backup\"", "command"),
        ("future-option=\"x\"", "an unknown option"),
        ("alice no-pty", "no-pty"),
    ] {
        let line = format!("{start} {}", ssh(1));
        for error in refusals(&line).map(Option::unwrap) {
            assert!(
                error.kind() == ErrorKind::Restricted && error.cause().contains(name),
                "{line}: {error}"
            );
        }
    }
}

#[test]
fn any_principal_and_any_pattern_that_allows_us_is_trusted() {
    for (start, name) in [
        ("@alice", "@alice"),
        ("CN=alice,O=x", "CN=alice,O=x"),
        ("*,!bob", "*,!bob"),
        ("kex1@example.org", "kex1@example.org"),
        ("alice namespaces=\"salt*\"", "alice"),
        ("alice namespaces=\"*,!git\"", "alice"),
    ] {
        let line = format!("{start} {}", ssh(1));
        assert_eq!(refusals(&line), [None, None, None, None]);
        assert_eq!(file(&line).trusted_signers().unwrap().keys[0].name.as_deref(), Some(name));
    }
}

#[test]
fn a_recipient_is_skipped_from_the_second_after_its_date() {
    // From `date -u +%s`.
    for (date, seconds) in
        [("20240229", 1709164800), ("203001021530Z", 1893598200), ("20991231235958", 4102444798)]
    {
        for option in ["expiry-time", "alice valid-before"] {
            let list = file(&format!("{}\n{option}=\"{date}\" {}", ssh(1), ssh(2)));
            let at =
                |seconds| list.clone().at(SystemTime::UNIX_EPOCH + Duration::from_secs(seconds));
            assert_eq!(at(seconds).recipients().unwrap().keys.len(), 2);
            let later = at(seconds + 1).clone().skip_unusable().recipients().unwrap();
            assert_eq!((later.keys.len(), later.skipped[0].line()), (1, Some(2)));
        }
    }
    let expired = format!("expiry-time=\"20200101\" {}", ssh(1));
    assert!(
        parse_recipient(&expired).is_err() && file(&expired).skip_unusable().recipients().is_err()
    );
    assert!(file(&expired).public_keys().is_ok());
    assert!(parse_recipient(&format!("alice namespaces=\"git\" {}", ssh(1))).is_ok());
}
