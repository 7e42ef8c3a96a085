//! Signing through a real ssh-agent.

use crate::room::Room;

/// With the keys `held` and `other` from ssh-keygen.
fn furnished() -> Option<Room> {
    testkit::has_program("ssh-agent").then(|| {
        let room = Room::new();
        room.ok("for n in held other; do ssh-keygen -qt ed25519 -N '' -f $n; done");
        room
    })
}

/// The agent lives as long as `script`. Nobody confirms a signature.
fn with_agent(script: &str) -> String {
    let agent = r#"SSH_ASKPASS=false SSH_ASKPASS_REQUIRE=force ssh-agent -D -a "$PWD/socket""#;
    format!(
        r#"rm -f socket; {agent} > /dev/null 2>&1 & trap "kill $!; wait" EXIT
        until [ -S socket ]; do sleep 0.01; done; export SSH_AUTH_SOCK=$PWD/socket; {script}"#
    )
}

#[test]
fn many_chunks_are_signed_on_several_threads() {
    let Some(room) = furnished() else { return };
    room.ok(&with_agent(
        "ssh-keygen -qt ecdsa -N '' -f ecdsa; ssh-add -q ecdsa other held; rm held
        head -c 20000000 /dev/urandom > long
        saltpack sign -k held.pub --threads 4 long | saltpack verify --signers held.pub | cmp - long
        saltpack signcrypt -k held.pub -R bob.pub --threads 4 long |
            saltpack decrypt -k bob.key --senders held.pub | cmp - long
        saltpack pubkey -k held.pub > kex; SALTPACK_KEY_FILE=kex saltpack sign --detached long -o sig
        saltpack verify --signers held.pub --signature sig long",
    ));
}

#[test]
fn each_failure_of_the_agent_is_explained_and_leaves_no_file() {
    let Some(room) = furnished() else { return };
    let sign = "saltpack sign -k held.pub note -o out";
    room.fails(1, sign, &["a public key", "SSH_AUTH_SOCK is not set", "ssh-add"]);
    room.fails(1, &format!("SSH_AUTH_SOCK=gone {sign}"), &["cannot reach the SSH agent"]);
    room.fails(1, &format!("SSH_AUTH_SOCK=note {sign}"), &["cannot reach the SSH agent"]);
    room.fails(1, &with_agent(&format!("ssh-add -q other; {sign}")), &["does not hold this key"]);
    room.fails(1, &with_agent(&format!("ssh-add -qc held; {sign}")), &["agent refused to sign"]);
    let decrypt =
        "ssh-add -q held; saltpack encrypt -R held.pub note -o m; saltpack decrypt -k held.pub m";
    room.fails(1, &with_agent(decrypt), &["agent can only sign"]);
    assert!(!room.path("out").exists());
}

#[test]
fn an_agent_that_holds_only_the_certificate_signs() {
    let Some(room) = furnished() else { return };
    room.says_hello(
        &with_agent(
            "ssh-keygen -qs other -I me held.pub; ssh-add -q held; ssh-add -qdk held.pub
            [ $(ssh-add -L | cut -d' ' -f1) = ssh-ed25519-cert-v01@openssh.com ]
            saltpack sign -k other.pub note 2>&1 | grep -q 'does not hold' || [ ${PIPESTATUS[1]} = 0 ]
            saltpack sign -k held.pub note | saltpack verify --signers held.pub",
        ),
        "signed by",
    );
}
