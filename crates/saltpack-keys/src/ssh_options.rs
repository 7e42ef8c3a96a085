//! What stands around the key on a line of `authorized_keys` or `allowed_signers`.

use crate::text;

/// These only affect a login session, so they do not restrict whose key it is.
const HARMLESS: [&str; 16] = [
    "restrict",
    "pty",
    "no-pty",
    "agent-forwarding",
    "no-agent-forwarding",
    "port-forwarding",
    "no-port-forwarding",
    "x11-forwarding",
    "no-x11-forwarding",
    "user-rc",
    "no-user-rc",
    "no-touch-required",
    "environment",
    "permitopen",
    "permitlisten",
    "tunnel",
];
const RESTRICTIONS: [&str; 9] = [
    "cert-authority",
    "verify-required",
    "command",
    "from",
    "principals",
    "expiry-time",
    "namespaces",
    "valid-after",
    "valid-before",
];

pub(crate) struct SshLine<'l> {
    principals: Option<&'l str>,
    options: Vec<(&'l str, &'l str)>,
    comment: &'l str,
}

fn split_outside_quotes(text: &str, is_separator: fn(char) -> bool) -> impl Iterator<Item = &str> {
    let (mut is_quoted, mut previous) = (false, ' ');
    let pieces = text.split(move |character| {
        is_quoted ^= character == '"' && previous != '\\';
        previous = character;
        is_separator(character) && !is_quoted
    });
    pieces.filter(|piece| !piece.is_empty())
}

fn options(field: &str) -> impl Iterator<Item = (&str, &str)> {
    split_outside_quotes(field, |c| c == ',')
        .map(|option| option.split_once('=').unwrap_or((option, "")))
}

fn known(names: &[&'static str], name: &str) -> Option<&'static str> {
    names.iter().copied().find(|known| known.eq_ignore_ascii_case(name))
}

/// `line` from the type of its SSH key on. The principals and options before that may hold anything.
pub(crate) fn from_key_type(line: &str) -> Option<&str> {
    let fields = split_outside_quotes(line, char::is_whitespace);
    let is_marked =
        |field: &str| field.trim_start_matches(text::is_invisible).starts_with(['#', '@']);
    let fields: Vec<_> = fields.take(4).take_while(|field| !is_marked(field)).collect();
    let key_type =
        fields.windows(2).find(|pair| pair[0].contains('-') && pair[1].starts_with("AAAA"))?[0];
    line.get(key_type.as_ptr().addr() - line.as_ptr().addr()..)
}

impl<'l> SshLine<'l> {
    /// `None` if `line` has no `ssh-ed25519` key.
    pub fn parse(line: &'l str) -> Option<Self> {
        let is_gap = |c: char| c.is_whitespace() || text::is_invisible(c);
        // A principal can have the name of a key type, so this starts where the key is read from.
        let (start, rest) = line.split_at(line.len() - from_key_type(line).unwrap_or(line).len());
        let mut fields = split_outside_quotes(rest, is_gap);
        let more = fields.by_ref().take_while(|field| !field.eq_ignore_ascii_case("ssh-ed25519"));
        let mut before: Vec<_> = split_outside_quotes(start, is_gap).chain(more).collect();
        let comment =
            rest.split_once(fields.next()?)?.1.trim().trim_start_matches('#').trim_start();

        let is_options = |field: &str| {
            (field.contains('=') && (field.contains('"') || !field.contains('@')))
                || options(field).any(|(name, _)| {
                    known(&HARMLESS, name).or(known(&RESTRICTIONS, name)).is_some()
                })
        };
        let principals = before
            .first()
            .is_some_and(|first| !is_options(first))
            .then(|| before.remove(0).trim_matches('"'));
        Some(Self { principals, options: before.into_iter().flat_map(options).collect(), comment })
    }

    /// The principals, or else the comment.
    pub fn name(&self) -> &'l str {
        self.principals.unwrap_or(self.comment)
    }

    pub fn is_authority(&self) -> bool {
        self.options.iter().any(|(name, _)| name.eq_ignore_ascii_case("cert-authority"))
    }

    /// The name of the first option that narrows trust in a way that is not honoured here.
    pub fn restriction(&self) -> Option<&'static str> {
        self.options.iter().find_map(|(name, value)| {
            let mut patterns = value.trim_matches('"').split(',');
            let allows_us = name.eq_ignore_ascii_case("namespaces")
                && !value.contains('!')
                && patterns.any(|pattern| matches!(pattern, "*" | "saltpack"));
            let is_honoured = allows_us || known(&HARMLESS, name).is_some();
            (!is_honoured).then(|| known(&RESTRICTIONS, name).unwrap_or("an unknown option"))
        })
    }
}
