//! Keys to and from text and slices.

use saltpack_crypto::{
    BoxPublicKey, BoxSecretKey, PublicKey, SharedKey, SigningPublicKey, SigningSecretKey,
};

/// Computed outside this crate, by the steps of BIP 173.
const KEX: &str = "kex1qqqsyqcyq5rqwzqfpg9scrgwpugpzysnzs23v9ccrydpk8qarc0sl075h2";
const KBX: &str = "kbx1qqqsyqcyq5rqwzqfpg9scrgwpugpzysnzs23v9ccrydpk8qarc0scfkfqj";

fn bytes() -> [u8; 32] {
    std::array::from_fn(|index| index as u8)
}

#[test]
fn each_type_reads_its_own_forms_and_no_other() {
    let (signing, box_key) =
        (SigningPublicKey::from_bytes(&bytes()), BoxPublicKey::from_bytes(&bytes()));
    assert_eq!([signing.to_bech32(), box_key.to_bech32()], [KEX, KBX]);
    for text in [KEX.to_owned(), format!(" {}\r\n", KEX.to_uppercase())] {
        assert_eq!((text.parse(), text.parse()), (Ok(signing), Ok(PublicKey::from(signing))));
    }
    assert_eq!((KBX.parse(), KBX.parse()), (Ok(box_key), Ok(PublicKey::from(box_key))));
    assert!(KEX.parse::<BoxPublicKey>().is_err() && KBX.parse::<SigningPublicKey>().is_err());

    let hex = hex::encode(bytes());
    assert_eq!((hex.parse(), hex.to_uppercase().parse()), (Ok(signing), Ok(box_key)));
    assert!(hex.parse::<PublicKey>().unwrap_err().to_string().contains("which kind"));
    for text in [
        "",
        "kex1",
        "é",
        &hex[1..],
        &hex.replace("1f", "+f"),
        &KEX[..61],
        &KEX.replace('q', "p"),
        "kex1qqqsyqcyq5rqwzqfpg9scrgwpugpzysnzs23v9ccrydpk8qarc0s2nwcjg",
        "kex1qqqsyqcyq5rqwzqfpg9scrgwpugpzysnzs23v9ccrydpk8qarc83p8f0",
    ] {
        assert!(
            text.parse::<SigningPublicKey>().is_err() && text.parse::<PublicKey>().is_err(),
            "{text}"
        );
    }
}

#[test]
fn slices_must_have_the_right_length() {
    let (key, long) = (SigningSecretKey::from_seed(&bytes()), [0; 33]);
    assert_eq!(SigningPublicKey::try_from(key.public().as_ref()), Ok(key.public()));
    assert!(
        BoxPublicKey::try_from(&long[..]).is_err() && BoxSecretKey::try_from(&long[..31]).is_err()
    );
    assert_eq!(SharedKey::try_from(&bytes()[..]), Ok(SharedKey::from_bytes(&bytes())));
    let public = |bytes: &[u8]| SigningSecretKey::try_from(bytes).ok().map(|key| key.public());
    let expanded = [bytes(), *key.public().as_bytes()].concat();
    assert_eq!([public(&bytes()), public(&expanded)], [Some(key.public()); 2]);
    assert_eq!([public(&long), public(&[1; 64])], [None; 2]);
}

#[cfg(feature = "serde")]
#[test]
fn serde_writes_bech32() {
    let json = format!(r#"["{KEX}","{KBX}","{KBX}"]"#);
    let keys: (SigningPublicKey, BoxPublicKey, PublicKey) = serde_json::from_str(&json).unwrap();
    assert_eq!(serde_json::to_string(&keys).unwrap(), json);
    assert!(serde_json::from_str::<PublicKey>(&format!(r#""{}""#, keys.0.to_hex())).is_err());
}

#[test]
fn a_good_checksum_excuses_neither_a_longer_prefix_nor_stray_bits() {
    for text in [
        "kex1x1qqqsyqcyq5rqwzqfpg9scrgwpugpzysnzs23v9ccrydpk8qarc0svj5d42",
        "kex1qqqsyqcyq5rqwzqfpg9scrgwpugpzysnzs23v9ccrydpk8qarc03ze2p2c",
    ] {
        assert!(text.parse::<PublicKey>().is_err(), "{text}");
    }
}

#[test]
fn display_is_bech32_and_is_read_back() {
    let signing: SigningPublicKey = KEX.parse().unwrap();
    let box_key: BoxPublicKey = KBX.parse().unwrap();
    assert_eq!([signing.to_string(), box_key.to_string()], [KEX, KBX]);
    for key in [PublicKey::from(signing), box_key.into()] {
        assert_eq!(key.to_string().parse(), Ok(key.clone()));
        assert_eq!(key.to_hex(), hex::encode(key.as_bytes()));
    }
}
