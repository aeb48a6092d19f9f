//! From tokens to statements. A statement may span lines, and so chunks: the parser takes one token at a time.

use super::network::{Mention, Network};
use super::tokens::{Header, Token, is_network, next_token, sense_named};
use crate::error::{Error, InputError, NetError, Report, Result, decode};
use crate::format::Layout;
use crate::memory::{PaddedText, push_onto};
use crate::options::Options;
use crate::problem::{Origin, Problem, Section, Sense};
use crate::source::Locator;
use crate::text::algebra::scanner::{Scanner, span};
use crate::text::algebra::tokens::Comparison;

/// What the next token must be. The numbers are those of nodes and arcs.
#[derive(Clone, Copy, PartialEq)]
enum Expecting {
    Sense,
    Network,
    ProblemName,
    /// A header, or the start of a statement of the current section.
    Statement,
    /// In `name : …`.
    Colon(u32),
    /// In `name : value`.
    Value(u32),
    /// In `arc : tail -> head`.
    Tail(u32),
    Arrow(u32, u32),
    Head(u32, u32),
    /// In `value <= arc`.
    FirstComparison(f64),
    BoundedArc(f64, Comparison),
    /// In `arc <= value`, with any comparison that came before the arc.
    Comparison(u32, Option<Comparison>),
    Bound(u32, Comparison),
    /// After an error.
    NextLine,
    Nothing,
}

pub struct Parser<'a> {
    expecting: Expecting,
    section: Option<Header>,
    /// The product of the signs before the next number, if there were any.
    sign: Option<f64>,
    starts_line: bool,
    name: String,
    sense: Sense,
    sections: Vec<Section>,
    network: Network<'a>,
}

impl<'a> Parser<'a> {
    pub fn new(options: &'a Options) -> Self {
        let (section, sign, name, sense, sections) = Default::default();
        let network = Network::new(options);
        Self { expecting: Expecting::Sense, section, sign, starts_line: true, name, sense, sections, network }
    }

    pub fn is_complete(&self) -> bool {
        self.expecting == Expecting::Nothing
    }

    /// Takes in the next chunk.
    pub fn read(&mut self, text: PaddedText, locator: &mut Locator) -> Result<()> {
        let mut scanner = Scanner::new(text, self.starts_line);
        scanner.skip_gap();
        while !scanner.is_at_end() && !self.is_complete() && !locator.report.halted() {
            if self.expecting == Expecting::NextLine && scanner.starts_line() {
                self.expecting = Expecting::Statement;
            }
            let (token, mut end) = next_token(&scanner);
            // These take a whole word, whatever is in it.
            if matches!(self.expecting, Expecting::ProblemName | Expecting::NextLine)
                && !matches!(token, Token::Header(_))
            {
                end = scanner.word_end(scanner.at());
            }
            self.take(token, &mut Mention { text, span: span(scanner.at(), end), locator })?;
            scanner.advance(end);
        }
        self.starts_line = scanner.position.starts_line;
        Ok(())
    }

    fn take(&mut self, token: Token, mention: &mut Mention) -> Result<()> {
        let token = match (token, self.sign.take()) {
            (Token::Sign(sign), before) if self.takes_number() => {
                self.sign = Some(sign * before.unwrap_or(1.0));
                return Ok(());
            }
            (Token::Number(value), sign) => Token::Number(value * sign.unwrap_or(1.0)),
            (_, Some(_)) => return self.unexpected("a number", token, mention),
            (_, None) => token,
        };
        match self.step(token, mention)? {
            Some(next) => self.expecting = next,
            None => self.unexpected(self.expected(), token, mention)?,
        }
        Ok(())
    }

    fn takes_number(&self) -> bool {
        match self.expecting {
            Expecting::Value(_) | Expecting::Bound(..) => true,
            Expecting::Statement | Expecting::Comparison(_, Some(_)) => self.section == Some(Header::Bounds),
            _ => false,
        }
    }

    /// What is expected after `token`, or `None` if that has no place here.
    fn step(&mut self, token: Token, mention: &mut Mention) -> Result<Option<Expecting>> {
        use Expecting::*;
        Ok(Some(match (self.expecting, token) {
            (Sense, _) => {
                let Some(sense) = sense_named(mention.word()) else { return Ok(None) };
                self.sense = sense;
                Network
            }
            (Network, _) if is_network(mention.word()) => {
                self.open("NETWORK", mention)?;
                ProblemName
            }
            (ProblemName | Statement | NextLine, Token::Header(header)) => {
                self.open(header.name(), mention)?;
                self.section = Some(header);
                if header == Header::End { Nothing } else { Statement }
            }
            (ProblemName, _) => {
                self.name = decode(mention.word()).into_owned();
                Statement
            }
            (NextLine, _) => NextLine,
            (Statement, _) => return self.start_statement(token, mention),
            (Colon(arc), Token::Colon) if self.section == Some(Header::Arcs) => Tail(arc),
            (Colon(item), Token::Colon) => Value(item),
            (Value(item), Token::Number(value)) => self.set_value(item, value, mention),
            (Tail(arc), Token::Name) => Arrow(arc, self.network.node(mention)?),
            (Arrow(arc, tail), Token::Arrow) => Head(arc, tail),
            (Head(arc, tail), Token::Name) => {
                let head = self.network.node(mention)?;
                self.network.connect(arc, tail, head);
                Statement
            }
            _ => return self.step_in_bound(token, mention),
        }))
    }

    fn start_statement(&mut self, token: Token, mention: &mut Mention) -> Result<Option<Expecting>> {
        use Expecting::*;
        Ok(Some(match (self.section, token) {
            (Some(Header::Supply | Header::Demand), Token::Name) => Colon(self.network.supplied_node(mention)?),
            (Some(Header::Arcs), Token::Name) => Colon(self.network.declare_arc(mention)?),
            (Some(Header::Objective), Token::Name) => self.network.priced_arc(mention).map_or(NextLine, Colon),
            (Some(Header::Bounds), Token::Name) => {
                self.network.arc(Header::Bounds, mention).map_or(NextLine, |arc| Comparison(arc, None))
            }
            (Some(Header::Bounds), Token::Number(value)) => FirstComparison(value),
            _ => return Ok(None),
        }))
    }

    fn set_value(&mut self, item: u32, value: f64, mention: &mut Mention) -> Expecting {
        match self.section {
            Some(Header::Supply) => self.network.set_supply(item, value, mention),
            Some(Header::Demand) => self.network.set_supply(item, 0.0 - value, mention),
            _ if value.is_finite() => self.network.set_cost(item, value),
            _ => mention.error(InputError::NonFiniteCoefficient { text: mention.word().into() }),
        }
        Expecting::Statement
    }

    fn step_in_bound(&mut self, token: Token, mention: &mut Mention) -> Result<Option<Expecting>> {
        Ok(Some(match (self.expecting, token) {
            (Expecting::FirstComparison(value), Token::Comparison(first)) => Expecting::BoundedArc(value, first),
            (Expecting::BoundedArc(value, first), Token::Name) => {
                let Some(arc) = self.network.arc(Header::Bounds, mention) else { return Ok(Some(Expecting::NextLine)) };
                self.network.set_bound(arc, first.mirrored(), value, mention)?;
                Expecting::Comparison(arc, Some(first))
            }
            (Expecting::Comparison(_, Some(first)), Token::Comparison(second))
                if first != second || first == Comparison::Equal =>
            {
                mention.error(NetError::MixedComparisons);
                Expecting::NextLine
            }
            (Expecting::Comparison(arc, _), Token::Comparison(comparison)) => Expecting::Bound(arc, comparison),
            (Expecting::Comparison(arc, _), Token::Free) => {
                self.network.set_bounds(arc, Some(f64::NEG_INFINITY), Some(f64::INFINITY), mention)?;
                Expecting::Statement
            }
            // `value <= arc` was all.
            (Expecting::Comparison(_, Some(_)), _) => {
                self.expecting = Expecting::Statement;
                return self.step(token, mention);
            }
            (Expecting::Bound(arc, comparison), Token::Number(value)) => {
                self.network.set_bound(arc, comparison, value, mention)?;
                Expecting::Statement
            }
            _ => return Ok(None),
        }))
    }

    fn open(&mut self, name: &'static str, mention: &mut Mention) -> Result<()> {
        push_onto(&mut self.sections, Section { name, line: mention.place().line })
    }

    fn expected(&self) -> &'static str {
        match (self.expecting, self.section) {
            (Expecting::Sense, _) => "MINIMIZE or MAXIMIZE",
            (Expecting::Network, _) => "NETWORK",
            (Expecting::Colon(_), _) => "a colon",
            (Expecting::Value(_) | Expecting::Bound(..), _) => "a number",
            (Expecting::Tail(_), _) => "the node that the arc leaves",
            (Expecting::Arrow(..), _) => "->",
            (Expecting::Head(..), _) => "the node that the arc enters",
            (Expecting::FirstComparison(_), _) => "a comparison",
            (Expecting::BoundedArc(..), _) => "an arc",
            (Expecting::Comparison(..), _) => "a comparison or FREE",
            (_, Some(Header::Supply | Header::Demand)) => "a node or a keyword",
            (_, Some(Header::Bounds)) => "a bound or a keyword",
            (_, Some(_)) => "an arc or a keyword",
            (_, None) => "SUPPLY, DEMAND, ARCS, OBJECTIVE, BOUNDS or ENDNETWORK",
        }
    }

    /// Reports `token`, and goes on at the next line or header.
    fn unexpected(&mut self, expected: &'static str, token: Token, mention: &mut Mention) -> Result<()> {
        let fault = NetError::UnexpectedToken { expected, found: mention.word().into() };
        if matches!(self.expecting, Expecting::Sense | Expecting::Network) {
            return Err(Error::at(mention.place(), fault));
        }
        mention.error(fault);
        self.expecting = Expecting::NextLine;
        self.take(token, mention)
    }

    pub fn finish(self, report: &mut Report) -> Result<Problem> {
        let origin = Some(Origin { sections: self.sections, ..Origin::new(Layout::Network) });
        Ok(Problem { name: self.name, sense: self.sense, origin, ..self.network.finish(report)? })
    }
}
