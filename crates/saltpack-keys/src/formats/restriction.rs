//! How the principals and options of an SSH line narrow the use of its key, by OpenSSH's rules.

use std::time::SystemTime;

use super::ssh_values::{matches_list, names_someone, parse_date};
use crate::{Error, ErrorKind};

/// A saltpack signature has no namespace, so a line must allow this one.
const NAMESPACE: &str = "saltpack";

/// These only affect a login session, so they do not restrict whose key it is.
const HARMLESS: &str = "restrict pty no-pty agent-forwarding no-agent-forwarding port-forwarding \
    no-port-forwarding x11-forwarding no-x11-forwarding user-rc no-user-rc no-touch-required \
    environment permitopen permitlisten tunnel";
const RESTRICTING: &str = "cert-authority @cert-authority verify-required command from principals \
    expiry-time namespaces valid-after valid-before";

/// What a key is wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Convert,
    Encrypt,
    Trust,
}

pub struct Restriction {
    name: &'static str,
    rule: Rule,
}

enum Rule {
    Authority,
    NoPrincipal,
    OtherNamespace,
    NotBefore(SystemTime),
    NotAfter(SystemTime),
    BadDate,
    Unenforceable,
}

impl Restriction {
    pub const UNREADABLE: Self =
        Self { name: "a line that OpenSSH cannot read", rule: Rule::Unenforceable };

    /// Fails if the key must not be used. `now` is `None` without a clock.
    pub fn check(&self, purpose: Purpose, now: Option<SystemTime>) -> Result<(), Error> {
        let cause = match (&self.rule, purpose) {
            (Rule::Authority, _) => "it is the key of a certificate authority, and not of a person",
            (_, Purpose::Convert) => return Ok(()),
            (Rule::BadDate, _) => "its date cannot be read",
            (Rule::NotAfter(end), _) if now.is_some_and(|now| now > *end) => "it has expired",
            (_, Purpose::Encrypt) => return Ok(()),
            (Rule::NotBefore(start), _) if now.is_some_and(|now| now < *start) => {
                "it is not yet valid"
            }
            (Rule::NoPrincipal, _) => "every principal is negated or empty",
            (Rule::OtherNamespace, _) => "it is not for the namespace saltpack",
            (_, Purpose::Trust) => "saltpack cannot enforce that",
        };
        // A mistyped date does not show that its owner should be left out.
        let is_mistake = matches!(self.rule, Rule::BadDate);
        let kind = if is_mistake { ErrorKind::Unsupported } else { ErrorKind::Restricted };
        Err(Error::new(kind, format!("the key has a restriction ({}): {cause}", self.name)))
    }
}

/// Whether the first field of a line holds options, and not principals such as `CN=alice`.
pub fn is_options(field: &str) -> bool {
    let has_option = field.contains("=\"")
        || options(field)
            .any(|(name, _)| known(HARMLESS, name).or(known(RESTRICTING, name)).is_some());
    has_option && !field.starts_with('!')
}

pub fn of_authorized_key(fields: &[&str]) -> Vec<Restriction> {
    let all = fields.iter().flat_map(|field| options(field));
    let restricting = all.filter(|(name, _)| known(HARMLESS, name).is_none());
    let mut restrictions: Vec<_> = restricting.filter_map(of_option).collect();
    if fields.len() > 1 {
        restrictions.push(Restriction::UNREADABLE);
    }
    restrictions
}

pub fn of_allowed_signer(principals: &str, fields: &[&str]) -> Vec<Restriction> {
    let all: Vec<_> = fields.iter().flat_map(|field| options(field)).collect();
    let mut restrictions: Vec<_> = all.iter().copied().filter_map(of_option).collect();
    if !names_someone(&principals.replace('"', "")) {
        restrictions.push(Restriction { name: "principals", rule: Rule::NoPrincipal });
    }
    // Of the options that leave no restriction, OpenSSH reads only one `namespaces`, in quotes.
    let has_plain_options = match (fields, &all[..]) {
        ([], _) => true,
        ([field], [(_, value)]) => !field.ends_with(',') && is_quoted(value),
        _ => false,
    };
    let quotes = principals.matches('"').count();
    if !has_plain_options || !(quotes == 0 || (quotes == 2 && principals.ends_with('"'))) {
        restrictions.push(Restriction::UNREADABLE);
    }
    restrictions
}

fn of_option((name, value): (&str, &str)) -> Option<Restriction> {
    let name = known(RESTRICTING, name).or(known(HARMLESS, name)).unwrap_or("an unknown option");
    let value = value.trim_matches('"');
    let rule = match name {
        "cert-authority" | "@cert-authority" => Rule::Authority,
        "namespaces" if matches_list(NAMESPACE, value) => return None,
        "namespaces" => Rule::OtherNamespace,
        "valid-after" => parse_date(value).map_or(Rule::BadDate, Rule::NotBefore),
        "valid-before" | "expiry-time" => parse_date(value).map_or(Rule::BadDate, Rule::NotAfter),
        _ => Rule::Unenforceable,
    };
    Some(Restriction { name, rule })
}

fn is_quoted(value: &str) -> bool {
    let inside = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.is_some_and(|inside| !inside.replace("\\\"", "").contains('"'))
}

fn known(names: &'static str, name: &str) -> Option<&'static str> {
    names.split(' ').find(|known| known.eq_ignore_ascii_case(name))
}

/// The name and the value of each.
fn options(field: &str) -> impl Iterator<Item = (&str, &str)> {
    split_outside_quotes(field, |c| c == ',')
        .map(|option| option.split_once('=').unwrap_or((option, "")))
}

pub fn split_outside_quotes(
    text: &str,
    is_separator: fn(char) -> bool,
) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    let mut previous = ' ';
    let pieces = text.split(move |character| {
        is_quoted ^= character == '"' && previous != '\\';
        previous = character;
        is_separator(character) && !is_quoted
    });
    pieces.filter(|piece| !piece.is_empty())
}
