//! The text of HTML, with its line feeds where they were. `html5gum` tokenizes it by the WHATWG rules.

use std::convert::Infallible;

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Emitter, ForwardingEmitter, Span, Tokenizer};
use memchr::{memchr_iter, memchr2};

use crate::limits::MIN_MESSAGE_LEN;

/// Armor takes it for a line break, but it does not count as a line of the source.
const LINE_SEPARATOR: &[u8] = "\u{2028}".as_bytes();
const BLOCKS: [&str; 10] = ["br", "p", "div", "li", "tr", "td", "pre", "blockquote", "hr", "body"];

pub struct Page {
    /// What a browser shows.
    pub text: Vec<u8>,
    pub hidden: Vec<Hidden>,
}

/// Text that a browser does not show. It does not interrupt a message, but it may hold one.
pub struct Hidden {
    pub name: &'static str,
    pub line: usize,
    pub offset: usize,
    pub text: Vec<u8>,
}

/// What to make of the content of an element such as `script` or `textarea`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RawText {
    /// As in a browser, it has no tags. If the element is never closed, it is the rest of the page.
    Keep,
    /// It is markup like any other. A page of many unclosed elements then needs one more pass, and not
    /// one for each.
    Parse,
}

/// `None` if there is no tag and no entity.
pub fn parse(html: &[u8], raw_text: RawText) -> Option<Page> {
    memchr2(b'>', b'&', html)?;
    let mut reader = Reader {
        source: html,
        page: Page { text: Vec::new(), hidden: Vec::new() },
        offset: 0,
        source_breaks: 0,
        text_breaks: 0,
        raw_text,
        hiding_element: None,
    };
    let mut emitter = CallbackEmitter::new(|event: CallbackEvent<'_>, span: Span<usize>| {
        reader.read(event, span);
        None::<Infallible>
    });
    emitter.naively_switch_states(raw_text == RawText::Keep);
    let Ok(()) = Tokenizer::new_with_emitter(html, WithoutErrors(emitter)).finish();
    let is_unchanged = without_line_ends(&reader.page.text).eq(without_line_ends(html));
    (!is_unchanged).then_some(reader.page)
}

/// To look for errors of syntax, which nobody reads, takes a quarter of the time.
struct WithoutErrors<E>(E);

impl<E: Emitter> ForwardingEmitter for WithoutErrors<E> {
    type Token = E::Token;

    fn inner(&mut self) -> &mut impl Emitter<Token = Self::Token> {
        &mut self.0
    }

    fn should_emit_errors(&mut self) -> bool {
        false
    }
}

/// The tokenizer turns each carriage return into a line feed, or drops it.
fn without_line_ends(text: &[u8]) -> impl Iterator<Item = &u8> {
    text.iter().filter(|byte| !matches!(byte, b'\r' | b'\n'))
}

struct Reader<'a> {
    source: &'a [u8],
    page: Page,
    /// The line feeds of the source are counted up to here.
    offset: usize,
    source_breaks: usize,
    text_breaks: usize,
    raw_text: RawText,
    /// The `script` or `style` that the tokenizer is in.
    hiding_element: Option<&'static str>,
}

impl Reader<'_> {
    fn read(&mut self, event: CallbackEvent<'_>, span: Span<usize>) {
        match event {
            CallbackEvent::OpenStartTag { name } => {
                self.hiding_element = match name {
                    _ if self.raw_text == RawText::Parse => None,
                    b"script" => Some("script"),
                    b"style" => Some("style"),
                    _ => None,
                };
                self.tag(name);
            }
            CallbackEvent::EndTag { name } => {
                self.hiding_element = None;
                self.tag(name);
            }
            CallbackEvent::String { value } => match self.hiding_element {
                Some(name) => self.hide(name, value, span),
                None => self.show(value, span),
            },
            CallbackEvent::Comment { value } => self.hide("comment", value, span),
            CallbackEvent::ProcessingInstruction { data, .. } => self.hide("comment", data, span),
            CallbackEvent::AttributeValue { value } => self.hide("attribute", value, span),
            _ => {}
        }
    }

    fn tag(&mut self, name: &[u8]) {
        if BLOCKS.iter().any(|block| name == block.as_bytes()) {
            self.page.text.extend_from_slice(LINE_SEPARATOR);
        }
    }

    fn show(&mut self, text: &[u8], span: Span<usize>) {
        self.count_lines_to(span.start);
        // These line feeds were inside tags and comments.
        while self.text_breaks < self.source_breaks {
            self.page.text.push(b'\n');
            self.text_breaks += 1;
        }
        self.count_lines_to(span.end);
        for line in text.split_inclusive(|byte| *byte == b'\n') {
            match line.strip_suffix(b"\n") {
                // It comes from an entity, or from a carriage return.
                Some(line) if self.text_breaks == self.source_breaks => {
                    self.page.text.extend_from_slice(line);
                    self.page.text.extend_from_slice(LINE_SEPARATOR);
                }
                ended => {
                    self.page.text.extend_from_slice(line);
                    self.text_breaks += usize::from(ended.is_some());
                }
            }
        }
    }

    fn hide(&mut self, name: &'static str, text: &[u8], span: Span<usize>) {
        if text.len() >= MIN_MESSAGE_LEN {
            self.count_lines_to(span.start);
            let line = self.source_breaks + 1;
            self.page.hidden.push(Hidden { name, line, offset: span.start, text: text.to_vec() });
        }
    }

    fn count_lines_to(&mut self, offset: usize) {
        if let Some(passed) = self.source.get(self.offset..offset.min(self.source.len())) {
            self.source_breaks += memchr_iter(b'\n', passed).count();
            self.offset += passed.len();
        }
    }
}
