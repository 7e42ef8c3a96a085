//! Starts the service on loopback, and speaks HTTP to it.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use saltpack::keys::KeyFile;
use saltpack::{Decryptor, Encryptor, SigningSecretKey};
use tempfile::TempDir;
use testkit::pattern;

const LEN: usize = 3_000_001;

struct Service {
    process: Child,
    address: String,
    folder: TempDir,
    key: SigningSecretKey,
}

struct Answer {
    status: u16,
    head: String,
    body: Vec<u8>,
}

impl Answer {
    fn has(&self, header: &str) -> bool {
        self.head.lines().any(|line| line == header)
    }
}

impl Service {
    fn start() -> Self {
        let key = SigningSecretKey::generate();
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("key"), KeyFile::of(&key).expose_secret()).unwrap();
        let mut process = Command::new(env!("CARGO_BIN_EXE_axum-example"))
            .args(["key", ".", "127.0.0.1:0"])
            .current_dir(&folder)
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let address = BufReader::new(process.stdout.take().unwrap()).lines().next();
        Self { process, address: address.unwrap().unwrap(), folder, key }
    }

    fn stored(&self) -> PathBuf {
        self.folder.path().join("a.saltpack")
    }

    fn send(&self, request: &str, header: &str, body: &[u8]) -> TcpStream {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        write!(stream, "{request} HTTP/1.1\r\nhost: test\r\nconnection: close\r\n{header}\r\n\r\n")
            .unwrap();
        stream.write_all(body).unwrap();
        stream
    }

    fn ask(&self, request: &str, header: &str, body: &[u8]) -> Answer {
        let mut bytes = Vec::new();
        self.send(request, header, body).read_to_end(&mut bytes).unwrap();
        let head_len = bytes.windows(4).position(|end| end == b"\r\n\r\n").unwrap();
        let head = String::from_utf8(bytes[..head_len].to_vec()).unwrap();
        Answer { status: head[9..12].parse().unwrap(), head, body: bytes.split_off(head_len + 4) }
    }

    fn put(&self, text: &[u8]) {
        let header = format!("content-length: {}", text.len());
        assert_eq!(self.ask("PUT /files/a", &header, text).status, 201);
    }

    fn get(&self, range: &str) -> Answer {
        self.ask("GET /files/a", &format!("range: {range}"), b"")
    }
}

impl Drop for Service {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

#[test]
fn an_upload_is_stored_encrypted_and_comes_back_with_its_length() {
    let service = Service::start();
    for len in [0, 1, 256 << 10, LEN] {
        service.put(&pattern(len));
        let stored = fs::read(service.stored()).unwrap();
        assert!(Decryptor::new([&service.key]).to_vec(stored).unwrap().0 == pattern(len));

        let answer = service.ask("GET /files/a", "accept: */*", b"");
        assert!(answer.status == 200 && answer.has(&format!("content-length: {len}")));
        assert!(answer.body == pattern(len));
    }
}

#[test]
fn it_serves_ranges() {
    let service = Service::start();
    let text = pattern(LEN);
    service.put(&text);
    for (range, first, last) in [
        ("0-0", 0, 0),
        ("262143-1500000", 262_143, 1_500_000),
        ("2999990-", 2_999_990, 3_000_000),
        ("-5", 2_999_996, 3_000_000),
        ("3000000-18446744073709551615", 3_000_000, 3_000_000),
    ] {
        let answer = service.get(&format!("bytes={range}"));
        assert!(answer.status == 206 && answer.body == text[first..=last], "{range}");
        assert!(answer.has(&format!("content-range: bytes {first}-{last}/{LEN}")));
        assert!(answer.has(&format!("content-length: {}", last + 1 - first)));
    }
    for range in ["bytes=3000001-", "bytes=-0"] {
        let answer = service.get(range);
        assert!(answer.status == 416 && answer.has("content-range: bytes */3000001"));
    }
    for range in ["bytes=5-4", "bytes=0-1,5-6", "lines=1-2"] {
        let answer = service.get(range);
        assert!(answer.status == 200 && answer.body == text, "{range}");
    }
}

#[test]
fn a_damaged_or_planted_file_is_never_served_whole() {
    let service = Service::start();
    let text = pattern(LEN);
    service.put(&text);
    let mut stored = fs::read(service.stored()).unwrap();

    let planted = Encryptor::new([service.key.public()]).to_vec("planted").unwrap();
    for bytes in [&stored[..LEN / 2], &planted] {
        fs::write(service.stored(), bytes).unwrap();
        assert_eq!(service.get("bytes=0-9").status, 500);
    }

    stored[LEN / 2] ^= 1;
    fs::write(service.stored(), stored).unwrap();
    let body = service.get("bytes=0-").body;
    assert!(body.len() < LEN / 2 && text.starts_with(&body));
}

#[test]
fn a_bad_request_changes_nothing() {
    let service = Service::start();
    assert_eq!(service.get("bytes=0-").status, 404);
    service.put(b"old");
    assert_eq!(service.ask("PUT /files/..%2Fa", "content-length: 0", b"").status, 400);
    assert_eq!(service.ask("PUT /files/a", "content-length: 1073741824", b"").status, 413);

    let mut cut_short = service.send("PUT /files/a", "content-length: 100", b"new");
    cut_short.shutdown(Shutdown::Write).unwrap();
    cut_short.read_to_end(&mut Vec::new()).unwrap();
    assert_eq!(service.get("bytes=0-").body, b"old");
}
