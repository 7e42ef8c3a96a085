//! Moving values between Rust and JavaScript.

use std::io::{self, Read, Seek, SeekFrom};
use std::time::{Duration, SystemTime};

use js_sys::{Date, Function, Object, Reflect, Uint8Array};
use wasm_bindgen::JsValue;

pub fn object<const N: usize>(fields: [(&str, JsValue); N]) -> Object {
    let object = Object::new();
    for (name, value) in fields {
        set(&object, name, value);
    }
    object
}

pub fn set(object: &Object, name: &str, value: impl Into<JsValue>) {
    Reflect::set(object, &name.into(), &value.into()).expect("the object is our own");
}

/// `Option` itself converts to `undefined`, which JSON leaves out.
pub fn or_null(value: Option<impl Into<JsValue>>) -> JsValue {
    value.map_or(JsValue::NULL, Into::into)
}

pub fn now() -> SystemTime {
    SystemTime::UNIX_EPOCH + Duration::from_millis(Date::now() as u64)
}

/// Reads an array piece by piece. The module's memory never shrinks, so no input is copied whole.
pub struct ArrayReader<'a> {
    array: &'a Uint8Array,
    position: u32,
    progress: Option<&'a Function>,
}

impl<'a> ArrayReader<'a> {
    pub fn new(array: &'a Uint8Array) -> Self {
        Self { array, position: 0, progress: None }
    }

    #[cfg(feature = "page")]
    /// Calls `progress` after each MiB, with the share that has been read.
    pub fn with_progress(self, progress: &'a Function) -> Self {
        Self { progress: Some(progress), ..self }
    }

    pub fn is_empty(&self) -> bool {
        self.position == self.array.length()
    }

    pub fn fill(&mut self, buffer: &mut [u8]) -> usize {
        let count = (self.array.length() - self.position).min(buffer.len() as u32);
        let piece = self.array.subarray(self.position, self.position + count);
        piece.copy_to(&mut buffer[..count as usize]);
        let mib_before = self.position >> 20;
        self.position += count;
        if let Some(progress) = self.progress.filter(|_| self.position >> 20 > mib_before) {
            let share = f64::from(self.position) / f64::from(self.array.length());
            _ = progress.call1(&JsValue::NULL, &share.into());
        }
        count as usize
    }
}

impl Read for ArrayReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Ok(self.fill(buffer))
    }
}

impl Seek for ArrayReader<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let len = u64::from(self.array.length());
        let position = match target {
            SeekFrom::Start(offset) => offset,
            SeekFrom::End(offset) => len.saturating_add_signed(offset),
            SeekFrom::Current(offset) => u64::from(self.position).saturating_add_signed(offset),
        };
        self.position = position.min(len) as u32;
        Ok(self.position.into())
    }
}
