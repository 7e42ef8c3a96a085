//! The kit catches each wrong adapter, and names the cause.

use crate::session::Session;

/// The fault, a case that shows it, the level of the rule that it breaks, and a part of the cause.
pub type Fault = (&'static str, &'static str, &'static str, &'static str);

const REQUIRED: &str = "required";
const RECOMMENDED: &str = "recommended";
const WRITE: &str = "write-encrypt-v2-1-bytes.bin";
const READ: &str = "encrypt-v2-known-1-bytes.bin";

#[rustfmt::skip]
pub const FAULTS: &[Fault] = &[
    ("shown-recipients", "write-encrypt-v2-300-bytes-one-hidden.bin", REQUIRED, "recipient 2 is shown, but should be hidden"),
    ("hides-all", WRITE, RECOMMENDED, "recipient 0 is hidden, but should be shown"),
    ("wrong-version", WRITE, REQUIRED, "the version is 1, not 2"),
    ("minor-version", WRITE, REQUIRED, "the minor version is 1"),
    ("wrong-mode", WRITE, REQUIRED, "the mode is 3, not 0"),
    ("no-armor", "write-sign-v2-300-bytes.txt", REQUIRED, "binary, not in armor"),
    ("unwanted-armor", WRITE, REQUIRED, "in armor, not binary"),
    ("wrong-armor-type", "write-sign-v2-300-bytes.txt", REQUIRED, "type is not SIGNED MESSAGE"),
    ("reused-ephemeral-key", WRITE, REQUIRED, "the ephemeral key is reused"),
    ("reused-payload-key", WRITE, REQUIRED, "the payload key is reused"),
    ("reused-nonce", "write-sign-v2-1-bytes.bin", REQUIRED, "the nonce is reused"),
    ("short-nonce", "write-sign-v2-300-bytes-nonce-size.bin", REQUIRED, "the nonce has 16 bytes"),
    ("dropped-sender", WRITE, REQUIRED, "the sender differs: it is anonymous"),
    ("named-sender", "write-encrypt-v2-300-bytes-anonymous.bin", REQUIRED, ", not anonymous"),
    ("added-recipient", WRITE, REQUIRED, "the number of recipients is 4, not 3"),
    ("dropped-recipient", WRITE, REQUIRED, "the number of recipients is 2, not 3"),
    ("bad-first-authenticator", WRITE, REQUIRED, "for recipient 0, packet 0: the authenticator is wrong"),
    ("wide-header", WRITE, REQUIRED, "shortest encoding"),
    ("wide-packet", WRITE, REQUIRED, "shortest encoding"),
    ("str-for-bin", WRITE, REQUIRED, "is a str, not a bin"),
    ("long-chunks", "write-sign-v2-1048577-bytes.bin", REQUIRED, "a chunk has 1048577 bytes"),
    ("short-chunks", "write-sign-v2-5000-bytes.bin", RECOMMENDED, "has 1000 bytes, and is not the last"),
    ("empty-final-chunk", WRITE, RECOMMENDED, "the chunk of packet 1 is empty"),
    ("no-final-flag", WRITE, REQUIRED, "it has no final packet"),
    ("trailing-newline", WRITE, REQUIRED, "follow the end of the message"),
    ("reversed-recipients", "write-encrypt-v2-known-1-bytes.bin", REQUIRED, ": header, recipient 0: "),
    ("other-layout", "write-sign-v2-armored-5000-bytes.txt", "policy", "only the layout of the armor differs"),

    ("unchecked-authenticator", "encrypt-v2-sender-is-impersonated.bin", REQUIRED, "it opened, but should be forged"),
    ("unchecked-signature", "sign-v2-signature-changed.bin", REQUIRED, "it opened, but should be forged"),
    ("unchecked-header", "encrypt-v2-mode-4.bin", REQUIRED, "it opened, but should be unsupported"),
    ("early-release", "sign-v2-first-body-byte-changed.bin", REQUIRED, "100 bytes were released before the refusal, but only 50"),
    ("accepted-truncation", "encrypt-v2-final-packet-missing.bin", REQUIRED, "it opened, but should be truncated"),
    ("lost-byte", READ, REQUIRED, "the text differs"),
    ("wrong-sender", READ, REQUIRED, "the sender differs"),
    ("never-refuses", "sign-v2-signature-changed.bin", REQUIRED, "it answered 3"),
    ("names-the-ephemeral-key", "encrypt-v2-known-anonymous.bin", RECOMMENDED, "the ephemeral key as the sender"),
    ("crashes-the-second-time", WRITE, REQUIRED, "the second time, it crashed"),
    ("refuses-all", READ, REQUIRED, "it was refused: no"),
    ("hang", READ, REQUIRED, "it hung"),
    ("crash", "encrypt-v2-own-authenticator-missing.bin", REQUIRED, "it crashed"),
    ("endless-output", READ, REQUIRED, "it wrote more than 32 MiB"),

    ("basex-drops-zeros", "basex-base62-encode-8", REQUIRED, "it gave \"\""),
    ("basex-takes-anything", "basex-base62-length-1", REQUIRED, "it gave []"),
];

pub fn check((fault, case, level, cause): &Fault) {
    let session = Session::new();
    let options = format!("--only {case} --level {level}");
    session.run("none", &options).expect(0, &["PASSED"]);

    let timeout = if *fault == "hang" { "--timeout 3" } else { "" };
    let failed = format!("FAILED    {case}");
    session.run(fault, &format!("{options} {timeout}")).expect(1, &[&failed, cause]);
    let [record] = &session.records()[..] else { panic!("one case has one record") };
    assert_eq!((&record["outcome"], &record["level"]), (&"failed".into(), &(*level).into()));
    assert_eq!(record["spec"].is_string(), *level == REQUIRED);

    if *level != REQUIRED {
        session
            .run(fault, &format!("--only {case} --only {READ} --advisory"))
            .expect(0, &["advisory", cause]);
    }
}
