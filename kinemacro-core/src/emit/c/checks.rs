//! The statements that refuse a call.

use super::dialect::C;
use super::text;
use crate::emit::listing::Listing;
use crate::expr::{ExprId, Order};
use crate::kinematics::{Check, CheckOf, Fault};

/// Those of `checks` that can be the first to fail in a call of `order` that is refused.
pub(super) fn reportable(mut checks: Vec<Check<'_>>, order: Order) -> Vec<Check<'_>> {
    let last = checks.iter().rposition(|check| check.is_decisive(order));
    checks.truncate(last.map_or(0, |at| at + 1));
    checks
}

impl C<'_> {
    fn failure(&self, status: &str, name: &str, detail: &str) -> String {
        let fail = self.fill(&format!("@_fail(fault, $_{status}"));
        format!("return {fail}, {}, {});", text::string(name), text::string(detail))
    }

    fn refusal(&self, fault: &Fault) -> String {
        self.failure(&fault.kind.name().to_ascii_uppercase(), &fault.joint, &fault.group)
    }

    /// A statement that fails with the status `status` unless `holds`.
    pub(super) fn require(&self, holds: &str, status: &str, name: &str, detail: &str) -> String {
        unless(holds, &self.failure(status, name, detail))
    }

    /// A statement for each of `checks`, whose conditions are roots of `listing`.
    pub(super) fn checks(&self, checks: &[CheckOf<ExprId>], listing: &Listing<'_>) -> String {
        let statement =
            |it: &CheckOf<ExprId>| unless(listing.code(it.holds), &self.refusal(&it.fault));
        checks.iter().map(statement).collect()
    }

    /// The same for checks that are [`reportable`]. A call that succeeds tests only the decisive ones.
    pub(super) fn decisive_checks(
        &self,
        checks: &[Check<'_>],
        order: Order,
        listing: &Listing<'_>,
    ) -> String {
        let (mut decisive, mut refusals) = (Vec::new(), Vec::new());
        for check in checks {
            let holds = listing.code(check.holds.id());
            if check.is_decisive(order) && !decisive.contains(&holds) {
                decisive.push(holds);
            }
            if refusals.iter().all(|&(earlier, _)| earlier != holds) {
                refusals.push((holds, self.refusal(&check.fault)));
            }
        }
        let each = |refusals: &[(&str, String)]| -> String {
            refusals.iter().map(|(holds, refusal)| unless(holds, refusal)).collect()
        };
        match refusals.split_last() {
            Some(((_, last), others)) if decisive.len() < refusals.len() => {
                let decisive = Vec::from_iter(decisive.iter().map(|holds| format!("({holds})")));
                let test = text::flow("if (!(", &decisive, " &&", ")) {");
                format!("{test}{}{last}\n}}\n", each(others))
            }
            _ => each(&refusals),
        }
    }
}

fn unless(holds: &str, statement: &str) -> String {
    format!("if (!({holds})) {{ {statement} }}\n")
}
