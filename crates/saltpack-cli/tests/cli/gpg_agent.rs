//! Decrypting through a real gpg-agent, which is the first on the path, and through a faulty one.

use std::io::{BufRead, BufReader, Write};
use std::ops::Deref;
use std::os::unix::net::UnixListener;

use serde_json::Value;

use crate::pty::Terminal;
use crate::room::{Room, repository};

/// It records each request, and gives the answer in the file `pin`, or cancels if that is empty.
const PINENTRY: &str = r#"#!/bin/sh
cd "$(dirname "$0")"; echo OK
while read -r request; do
    echo "$request" >> pinentry.log
    case $request in
    GETPIN | CONFIRM*) test -s pin || { echo 'ERR 83886179 Operation cancelled'; continue; }; echo "D $(cat pin)" ;;
    BYE) echo OK; exit ;;
    esac
    echo OK
done"#;
const SETTINGS: &str = "default-cache-ttl 0\nenable-ssh-support\ns2k-count 65536\nlog-file";

/// A room with an agent of its own, which ends with it.
struct Agent(Room);

impl Agent {
    fn empty() -> Option<Self> {
        testkit::has_program("gpg").then(|| {
            let room = Room::new();
            std::fs::write(room.path("pinentry"), PINENTRY).unwrap();
            room.ok(&format!(
                "chmod +x pinentry; mkdir -m 700 gnupg gnupg/private-keys-v1.d; : > pin; : > pinentry.log
                echo \"{SETTINGS} $PWD/agent.log\ndebug ipc\npinentry-program $PWD/pinentry\" > gnupg/gpg-agent.conf"
            ));
            Self(room)
        })
    }

    /// With an Ed25519 key, an X25519 key in `card.pub`, and a message `m` from Alice to that and Bob.
    fn with_key(passphrase: &str) -> Option<Self> {
        let agent = Self::empty()?;
        agent.ok(&format!(
            "gpg -q --batch --pinentry-mode loopback --passphrase '{passphrase}' --quick-gen-key me future-default
            saltpack pubkey --gpg-agent -o card.pub; gpgconf --reload gpg-agent
            saltpack encrypt -k alice.key -R card.pub -R bob.pub note -o m"
        ));
        Some(agent)
    }

    fn count(&self, log: &str, request: &str) -> usize {
        // The agent's log has some of the random bytes that it was sent.
        let log = std::fs::read(self.path(log)).unwrap();
        String::from_utf8_lossy(&log).matches(request).count()
    }

    fn decryptions(&self) -> usize {
        self.count("agent.log", "<- PKDECRYPT")
    }

    /// Stores a key as the agent does, under a made-up keygrip.
    fn store(&self, number: usize, kind: &str, public: &str, rest: &str) {
        let key = format!("({kind}(ecc(curve Curve25519)(flags djb-tweak)(q #40{public}#){rest}))");
        std::fs::write(self.path(&format!("gnupg/private-keys-v1.d/{number:040}.key")), key)
            .unwrap();
    }
}

impl Deref for Agent {
    type Target = Room;

    fn deref(&self) -> &Room {
        &self.0
    }
}

impl Drop for Agent {
    fn drop(&mut self) {
        self.run("gpgconf --kill all");
    }
}

#[test]
fn its_x25519_keys_are_a_list_of_recipients_and_one_can_be_picked() {
    let Some(agent) = Agent::with_key("") else { return };
    agent.ok("gpg -q --batch --passphrase '' --quick-gen-key other future-default
        gpg -q --batch --passphrase '' --quick-gen-key old rsa2048; saltpack pubkey --gpg-agent -o all");
    let listed = agent.ok("gpg -K --with-colons | grep -A2 ^ssb | grep ^grp | cut -d: -f10 | sort");
    assert_eq!(agent.ok("cut -d' ' -f3 all").stdout, listed.stdout);
    assert_eq!(listed.stdout.lines().count(), 2);
    let own = agent.read("card.pub");
    for keygrip in listed.stdout.lines() {
        let decrypt = format!("saltpack decrypt --gpg-agent={}", keygrip.to_lowercase());
        agent.says_hello(&format!("saltpack encrypt -R all note | {decrypt}"), "anonymous");
        assert_eq!(agent.run(&format!("{decrypt} m")).stdout == "hello\n", own.contains(keygrip));
    }
    agent.fails(1, "saltpack decrypt --gpg-agent=00 m", &["this keygrip", "pubkey --gpg-agent"]);
    agent.fails(
        1,
        "saltpack encrypt -R bob.pub note | saltpack decrypt --gpg-agent",
        &["no key fits"],
    );
}

#[test]
fn it_opens_what_the_go_reference_wrote() {
    let Some(agent) = Agent::empty() else { return };
    let folder = repository().join("test-vectors/recorded");
    let index = std::fs::read_to_string(folder.join("index.jsonl")).unwrap();
    let entries: Vec<Value> =
        index.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let mut opened = 0;
    for start in ["go-encrypt-v1", "go-encrypt-v2", "go-signcrypt-v2"] {
        for entry in
            entries.iter().filter(|entry| entry["file"].as_str().unwrap().starts_with(start))
        {
            let Some(secret) = entry["secret_keys"][0].as_str() else { continue };
            agent.ok(&format!("echo x25519-secret:{secret} > key"));
            let public = agent.ok("saltpack pubkey -k key --as hex").stdout;
            // The agent keeps the clamped scalar, with its high byte first.
            let mut scalar = hex::decode(secret).unwrap();
            scalar[0] &= 248;
            scalar[31] = scalar[31] & 127 | 64;
            scalar.reverse();
            agent.store(1, "private-key", public.trim(), &format!("(d #{}#)", hex::encode(scalar)));
            let message = folder.join(entry["file"].as_str().unwrap());
            let message = message.display();
            agent.ok(&format!(
                "saltpack decrypt --gpg-agent '{message}' > text; saltpack decrypt -k key '{message}' | cmp - text"
            ));
            assert_eq!(entry["length"], agent.path("text").metadata().unwrap().len());
            opened += 1;
        }
    }
    assert!(opened >= 20, "{opened}");
}

#[test]
fn it_is_asked_at_most_twice_and_only_if_no_other_key_fits() {
    let Some(agent) = Agent::with_key("") else { return };
    agent.ok(
        "for n in $(seq 40); do saltpack keygen 2> /dev/null | saltpack pubkey -k -; done > many",
    );
    for (script, count) in [
        ("encrypt -k alice.key -R many -R card.pub note | saltpack decrypt --gpg-agent", 2),
        ("encrypt -R many -R card.pub note | saltpack decrypt --gpg-agent", 1),
        ("signcrypt -k alice.key -R many -R card.pub note | saltpack decrypt --gpg-agent", 1),
        ("decrypt --gpg-agent -k bob.key m", 0),
        (
            "encrypt --passphrase-file note note | saltpack decrypt --gpg-agent --passphrase-file note",
            0,
        ),
        ("reencrypt --gpg-agent --from alice.key -R many -R card.pub m; echo hello", 2),
    ] {
        let before = agent.decryptions();
        agent.says_hello(&format!("saltpack {script}"), "");
        assert_eq!(agent.decryptions() - before, count, "{script}");
    }
    let before = agent.decryptions();
    agent.ok("for n in bob card; do saltpack encrypt -a -R $n.pub note; done | saltpack decrypt --gpg-agent -k bob.key
        saltpack keygen --post-quantum | saltpack pubkey -k - > pq; saltpack encrypt -R pq note -o quantum");
    agent.fails(1, "saltpack decrypt --gpg-agent quantum", &["no key fits"]);
    assert_eq!(agent.decryptions(), before);
}

#[test]
fn a_pin_is_answered_wrong_or_cancelled_at_the_agents_prompt() {
    let Some(agent) = Agent::with_key("sesame") else { return };
    agent.ok("cp m a.saltpack; cp m b.saltpack");
    let decrypt = "saltpack decrypt --gpg-agent --report r --each a.saltpack b.saltpack";
    // The agent itself asks three times for a passphrase.
    for (pin, cause, prompts) in [("", "was cancelled", 1), ("guess", "is wrong", 3)] {
        agent.ok(&format!("printf '{pin}' > pin; : > pinentry.log"));
        let error = agent.fails(1, decrypt, &[cause, "2 of 2 files failed"]);
        assert!(!error.contains("damaged") && !agent.path("a").exists(), "{error}");
        assert_eq!(agent.count("r", r#""error":"invalid-input""#), 2);
        assert_eq!(agent.count("pinentry.log", "GETPIN"), prompts);
    }
    agent.ok("echo sesame > pin");
    let piped = "tty > tty; cat m | saltpack decrypt --gpg-agent | cat";
    Terminal::run(&agent, piped).ends_with(0, "hello");
    let requests = agent.read("pinentry.log");
    assert!(requests.contains(&format!("ttyname={}", agent.read("tty"))), "{requests}");
    assert!(requests.contains("to open a saltpack message"), "{requests}");
}

#[test]
fn one_agent_decrypts_and_signs_an_edit() {
    let Some(agent) = Agent::with_key("") else { return };
    agent.ok("gpg -K --with-colons | grep -m1 ^grp | cut -d: -f10 > gnupg/sshcontrol
        export SSH_AUTH_SOCK=$(gpgconf --list-dirs agent-ssh-socket); ssh-add -L > card-ssh.pub
        saltpack signcrypt -k card-ssh.pub -R card.pub -R bob.pub note -o secret
        EDITOR='echo more >>' saltpack edit --gpg-agent --from card-ssh.pub -R card.pub -R bob.pub secret");
    for key in ["--gpg-agent", "-k bob.key"] {
        let opened = agent.ok(&format!("saltpack decrypt {key} --senders card-ssh.pub secret"));
        assert_eq!(opened.stdout, "hello\nmore\n");
    }
}

#[test]
fn a_missing_gnupg_key_or_card_is_named() {
    let Some(agent) = Agent::empty() else { return };
    agent.ok("saltpack encrypt -R bob.pub note -o m");
    for command in ["pubkey --gpg-agent", "decrypt --gpg-agent m"] {
        let without_gnupg = format!("own=$(type -P saltpack); PATH=/nowhere \"$own\" {command}");
        agent.fails(1, &without_gnupg, &["GnuPG is not installed"]);
        agent.fails(1, &format!("saltpack {command}"), &["no encryption key on Curve25519"]);
    }
    let public =
        agent.ok("saltpack pubkey -k bob.key --as kbx | saltpack pubkey -k - --as hex").stdout;
    let card = "(shadowed t1-v1 (#D2760001240103040006123456780000# OPENPGP.2))";
    agent.store(1, "shadowed-private-key", public.trim(), card);
    let error = agent.fails(1, "saltpack decrypt --gpg-agent m", &["the card"]);
    assert!(!error.contains("damaged"), "{error}");
}

#[test]
fn a_point_of_low_order_is_the_messages_fault() {
    let Some(agent) = Agent::with_key("") else { return };
    let mut message = std::fs::read(agent.path("m")).unwrap();
    let key = message.windows(2).position(|bytes| bytes == [0xc4, 32]).unwrap() + 2;
    message[key..key + 32].fill(0);
    std::fs::write(agent.path("low"), message).unwrap();
    let check = "saltpack decrypt --check --gpg-agent low m";
    agent.fails(1, check, &["low: cannot use the message's ephemeral key", "1 of 2 files failed"]);
}

/// Decrypts through an agent that has Bob's public key, and answers `PKDECRYPT` with `answer`.
fn decrypt_with_answer(answer: Vec<u8>, cause: &str) {
    let room = Room::new();
    room.ok("printf '#!/bin/sh\\necho %s/socket' \"$PWD\" > gpgconf; chmod +x gpgconf; saltpack encrypt -R bob.pub note -o m");
    let listener = UnixListener::bind(room.path("socket")).unwrap();
    let key =
        format!("D (10:public-key(3:ecc(5:curve6:X25519)(1:q32:{})))\nOK\n", "%09".repeat(32));
    std::thread::spawn(move || {
        for mut client in listener.incoming().take(2).map(Result::unwrap) {
            client.write_all(b"OK\n").unwrap();
            for request in BufReader::new(client.try_clone().unwrap()).lines().map_while(Result::ok)
            {
                _ = client.write_all(match request.split(' ').next().unwrap() {
                    "KEYINFO" => b"S KEYINFO 01 T\nOK\n",
                    "READKEY" => key.as_bytes(),
                    "PKDECRYPT" => b"INQUIRE CIPHERTEXT\n",
                    "D" => b"",
                    "END" if answer.is_empty() => return,
                    "END" => &answer,
                    _ => b"OK\n",
                });
            }
        }
    });
    let error = room.fails(1, "PATH=$PWD:$PATH saltpack decrypt --gpg-agent m", &[cause]);
    assert!(!error.contains("damaged") && !error.contains('\x1b'), "{error}");
}

#[test]
fn a_wrong_answer_is_refused() {
    let value = |bytes: &str| format!("D (5:value{bytes})\nOK\n");
    for (answer, cause) in [
        (value(&format!("33:@{}", "%00".repeat(32))), "not an X25519 shared secret"),
        (value(&format!("33:A{}", "x".repeat(32))), "not an X25519 shared secret"),
        (value("3:abc"), "not an X25519 shared secret"),
        (value("99999999999999999999:"), "not an X25519 shared secret"),
        (value(&format!("33:@{}", "x".repeat(32))), "no key fits"),
        (value(&"x".repeat(2000)), "past the limit"),
        (format!("D {}\n", "x".repeat(900)).repeat(20), "past the limit"),
        ("S PROGRESS\n".repeat(5000), "past the limit"),
        (String::new(), "the connection to gpg-agent failed"),
        ("ERR 100663408 Card not present <SCD>\n".into(), "the card is absent"),
        ("ERR 100663383 Bad PIN\x1b[2J <SCD>\n".into(), "is wrong"),
    ] {
        decrypt_with_answer(answer.into_bytes(), cause);
    }
}

#[test]
fn no_change_to_an_answer_makes_it_panic() {
    let answer = format!("(5:value33:@{})", "x".repeat(32));
    for place in 0..13 {
        for new in ["", "9", ":", "(", "%", "%FF"] {
            let mut changed = answer.clone();
            changed.replace_range(place..=place, new);
            decrypt_with_answer(format!("D {changed}\nOK\n").into_bytes(), "error: m: ");
        }
    }
}
