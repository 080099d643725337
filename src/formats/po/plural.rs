//! `Plural-Forms`: which of an entry's translations serves which numbers.

use crate::formats::languages::{normal, primary};

/// The most forms, and the longest rule in bytes, which also bounds how deep it nests.
const MAX_FORMS: usize = 32;
const MAX_RULE: usize = 1000;
/// Rules repeat themselves long before this number.
const LARGEST: u64 = 1000;

pub(super) const ENGLISH: &str = "nplurals=2; plural=(n != 1);";

/// The rule that each language's catalogues customarily have.
const RULES: [(&str, &str); 17] = [
    ("bo dz id ja jv km ko lo ms my su th vi wo yo zh", "nplurals=1; plural=0;"),
    (
        "af an ast az bg ca da de el en eo es et eu fi fo fur fy gl gu ha he hu ia it ka kk kn ku ky lb ml mn mr nb ne nl nn \
         no or pa ps pt rm si so sq sv sw ta te tk tr ur uz xh",
        ENGLISH,
    ),
    ("am as bn br fa fil fr hi hy ln mg oc pt-br tg ti tl wa zu", "nplurals=2; plural=(n > 1);"),
    ("is mk", "nplurals=2; plural=(n%10!=1 || n%100==11);"),
    (
        "be bs hr ru sr uk",
        "nplurals=3; plural=(n%10==1 && n%100!=11 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);",
    ),
    ("pl", "nplurals=3; plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<10 || n%100>=20) ? 1 : 2);"),
    ("cs sk", "nplurals=3; plural=(n==1 ? 0 : n>=2 && n<=4 ? 1 : 2);"),
    ("lt", "nplurals=3; plural=(n%10==1 && n%100!=11 ? 0 : n%10>=2 && (n%100<10 || n%100>=20) ? 1 : 2);"),
    ("lv", "nplurals=3; plural=(n%10==1 && n%100!=11 ? 0 : n!=0 ? 1 : 2);"),
    ("ro", "nplurals=3; plural=(n==1 ? 0 : n==0 || (n%100>0 && n%100<20) ? 1 : 2);"),
    ("iu se", "nplurals=3; plural=(n==1 ? 0 : n==2 ? 1 : 2);"),
    ("dsb hsb sl", "nplurals=4; plural=(n%100==1 ? 0 : n%100==2 ? 1 : n%100==3 || n%100==4 ? 2 : 3);"),
    ("cy", "nplurals=4; plural=(n==1 ? 0 : n==2 ? 1 : n!=8 && n!=11 ? 2 : 3);"),
    ("gd", "nplurals=4; plural=(n==1 || n==11 ? 0 : n==2 || n==12 ? 1 : n>2 && n<20 ? 2 : 3);"),
    ("mt", "nplurals=4; plural=(n==1 ? 0 : n==0 || (n%100>1 && n%100<11) ? 1 : n%100>10 && n%100<20 ? 2 : 3);"),
    ("ga", "nplurals=5; plural=(n==1 ? 0 : n==2 ? 1 : n>2 && n<7 ? 2 : n>6 && n<11 ? 3 : 4);"),
    ("ar", "nplurals=6; plural=(n==0 ? 0 : n==1 ? 1 : n==2 ? 2 : n%100>=3 && n%100<=10 ? 3 : n%100>=11 ? 4 : 5);"),
];

/// The customary rule of a language.
pub(super) fn rule_of(code: &str) -> Option<&'static str> {
    let code = normal(code);
    let find = |code: &str| RULES.iter().find(|rule| rule.0.split_whitespace().any(|listed| listed == code));
    find(&code).or_else(|| find(primary(&code))).map(|rule| rule.1)
}

/// A language's plural forms.
pub(super) struct Plurals {
    /// For each form, how many of the numbers up to [`LARGEST`] it serves.
    served: Vec<usize>,
    /// The form for the number 1.
    pub one: usize,
}

impl Default for Plurals {
    fn default() -> Self {
        Self { served: vec![1, LARGEST as usize], one: 0 }
    }
}

impl Plurals {
    /// Reads `nplurals=2; plural=n != 1;`, unless it is malformed or gives a form that there is not.
    pub fn parse(rule: &str) -> Option<Self> {
        let rule = String::from_iter(rule.split_whitespace());
        let value = |name| rule.split(';').find_map(|part| part.strip_prefix(name));
        let count = value("nplurals=")?.parse().ok().filter(|count| (1..=MAX_FORMS).contains(count))?;
        let expression = value("plural=").filter(|it| it.len() <= MAX_RULE)?;
        let mut plurals = Self { served: vec![0; count], one: 0 };
        for n in 0..=LARGEST {
            let mut reader = Expression { rest: expression, n };
            let form = usize::try_from(reader.choice().filter(|_| reader.rest.is_empty())?).ok()?;
            *plurals.served.get_mut(form)? += 1;
            plurals.one = if n == 1 { form } else { plurals.one };
        }
        Some(plurals)
    }

    pub fn count(&self) -> usize {
        self.served.len()
    }

    /// Whether a form serves a single number, so that its text may spell that number out.
    pub fn is_for_one_number(&self, form: usize) -> bool {
        self.served.get(form).is_none_or(|&numbers| numbers <= 1)
    }
}

type Operator = (&'static str, fn(u64, u64) -> u64);

/// C's operators, from the loosest to the tightest. Both branches of a choice are worked out, so dividing by 0 gives 0.
const OPERATORS: [&[Operator]; 6] = [
    &[("||", |a, b| (a != 0 || b != 0).into())],
    &[("&&", |a, b| (a != 0 && b != 0).into())],
    &[("==", |a, b| (a == b).into()), ("!=", |a, b| (a != b).into())],
    &[
        ("<=", |a, b| (a <= b).into()),
        (">=", |a, b| (a >= b).into()),
        ("<", |a, b| (a < b).into()),
        (">", |a, b| (a > b).into()),
    ],
    &[("+", u64::wrapping_add), ("-", u64::wrapping_sub)],
    &[
        ("*", u64::wrapping_mul),
        ("/", |a, b| a.checked_div(b).unwrap_or(0)),
        ("%", |a, b| a.checked_rem(b).unwrap_or(0)),
    ],
];

/// An expression without spaces, which is worked out for `n` as it is read.
struct Expression<'a> {
    rest: &'a str,
    n: u64,
}

impl Expression<'_> {
    fn take(&mut self, mark: &str) -> bool {
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn choice(&mut self) -> Option<u64> {
        let condition = self.operation(0)?;
        if !self.take("?") {
            return Some(condition);
        }
        let yes = self.choice().filter(|_| self.take(":"))?;
        self.choice().map(|no| if condition != 0 { yes } else { no })
    }

    /// Operands joined by the operators of `level` and tighter ones.
    fn operation(&mut self, level: usize) -> Option<u64> {
        let mut value = self.operand()?;
        loop {
            let mut operators = (level..OPERATORS.len()).flat_map(|own| OPERATORS[own].iter().map(move |it| (own, it)));
            let Some((own, (_, apply))) = operators.find(|(_, operator)| self.take(operator.0)) else {
                return Some(value);
            };
            value = apply(value, self.operation(own + 1)?);
        }
    }

    fn operand(&mut self) -> Option<u64> {
        if self.take("n") {
            Some(self.n)
        } else if self.take("!") {
            self.operand().map(|value| (value == 0).into())
        } else if self.take("(") {
            self.choice().filter(|_| self.take(")"))
        } else {
            let (digits, rest) = self.rest.split_at(self.rest.bytes().take_while(u8::is_ascii_digit).count());
            self.rest = rest;
            digits.parse().ok()
        }
    }
}
