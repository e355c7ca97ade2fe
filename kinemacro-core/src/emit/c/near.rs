//! The functions that go on from an earlier state, and the loops that follow a motion.

use super::Section;
use super::text::Function;
use crate::emit::interface::ARGUMENTS;
use crate::emit::listing::loop_state;
use crate::expr::{LoopId, Order};

impl Section<'_, '_> {
    /// The declarations of what [`Self::route`] writes, and its call.
    fn follow(&self, terms: &str, fault: &str) -> [String; 2] {
        let (seeds, drivers) =
            (self.solution().near.remembered.len(), self.solution().drivers.len());
        let declarations =
            format!("@_real arrival[{seeds}], remembered[{seeds}], stop[{drivers}], covered;\n");
        let arguments = "previous->internal.seed, q, arrival, remembered, stop, &covered";
        [self.c.fill(&declarations), self.call("route", terms, &format!("{arguments}, {fault}"))]
    }

    /// The function that follows the way from a seed. It writes its results even if that is blocked.
    pub(super) fn route(&self) -> Function {
        let (interface, c, way) = (self.interface, self.c, &self.solution().near.way);
        let listing = self.listing(&way.roots(), |id| {
            (interface.argument(id)).or_else(|| self.all.terms.read("terms", id))
        });
        let (mut body, mut parameters) =
            (listing.statements.clone(), vec![c.fill("const @_real *seed")]);
        parameters.extend(self.inputs(Order::Position));
        let arrays = [
            ("arrival", &way.arrival),
            ("remembered", &way.remembered),
            ("stop", &way.stop),
            ("fraction", &vec![way.fraction]),
        ];
        for (name, values) in arrays {
            parameters.push(c.fill(&format!("@_real *{name}")));
            for (at, &value) in values.iter().enumerate() {
                body += &format!("{name}[{at}] = {};\n", listing.code(value));
            }
        }
        body += &c.checks(&way.checks, &listing);
        self.private("route", parameters, body + &c.fill("return $_OK;\n"))
    }

    /// Takes a small step at once, or else follows the way. `previous` may be the state written.
    pub(super) fn near(&self, order: Order) -> Function {
        let (c, state, seeds) = (self.c, self.item("state"), self.solution().near.remembered.len());
        let arguments = ARGUMENTS[..=order as usize].join(", ");
        let kernel = |seed: &str, fault: &str| {
            let name = format!("{}_near_kernel", order.name());
            self.call(&name, "terms", &format!("{seed}, {arguments}, state, {fault}"))
        };
        let ([declarations, follow], ok, status) =
            (self.follow("terms", "fault"), c.fill("$_OK"), c.fill("@_status"));
        let mut body = declarations;
        if self.interface.kernels[1].is_small_step != c.graph.truth(false) {
            body += &c.fill(&format!("@_real seed[{seeds}];\nfor (int at = 0; at < {seeds}; ++at) seed[at] = previous->internal.seed[at];\n"));
            body += &format!("if ({} == {ok}) return {ok};\n", kernel("seed, 0", "NULL"));
        }
        body += &format!(
            "{status} status = {follow};\nif (status == {ok}) status = {};\nif (status != {ok}) return status;\n\
             for (int at = 0; at < {seeds}; ++at) state->internal.seed[at] = remembered[at];\nreturn {ok};\n",
            kernel("arrival, 1", "fault")
        );
        let mut parameters = vec![format!("const {state} *previous")];
        parameters.extend(self.inputs(order).into_iter().chain([format!("{state} *state")]));
        self.private(&format!("{}_onward", order.name()), parameters, body)
    }

    pub(super) fn toward(&self, model: bool) -> Function {
        let (c, state) = (self.c, self.item("state"));
        let (name, mut parameters, mut body, terms) = self.owner("position_toward", model);
        parameters.extend(self.inputs(Order::Position));
        parameters.extend([format!("const {state} *previous"), format!("{state} *state")]);
        parameters.push(c.fill("@_real *fraction"));
        let onward = |q: &str, fault: &str| {
            self.call("position_onward", &terms, &format!("previous, {q}, state, {fault}"))
        };
        let ([declarations, follow], ok, status) =
            (self.follow(&terms, "NULL"), c.fill("$_OK"), c.fill("@_status"));
        let stop = if self.solution().drivers.len() == 1 { "stop[0]" } else { "stop" };
        body += &declarations;
        let is_solved = "previous && previous->internal.orders_solved > 0";
        let advice = format!("call {} first", self.item("position"));
        body += &c.require(is_solved, "NOT_READY", "previous", &advice);
        body += &format!(
            "covered = 1;\nif ({} != {ok}) {{\n(void){follow};\nconst {status} status = {};\nif (status != {ok}) return status;\n}}\n\
             if (fraction) *fraction = covered;\nreturn {ok};\n",
            onward("q", "NULL"),
            onward(stop, "fault")
        );
        let docs = format!(
            "{}, with the fraction 1. If the way to `q` is blocked: the last pose before the block that has rates and \
             is within limits, and the fraction of the way that it covers. `fraction` may be NULL.",
            self.owner("position_near", model).0
        );
        self.fallible((name, vec![docs]), parameters, body)
    }

    pub(super) fn repeat(&self, id: LoopId) -> Function {
        let (c, body) = (self.c, self.c.graph.loop_body(id));
        let listing = self.listing(&body.roots(), loop_state(&body));
        let next: Vec<&str> = body.next.iter().map(|&id| listing.code(id)).collect();
        let real = c.fill("@_real");
        let code = format!(
            "for (int pass = 0; pass < {}; ++pass) {{\n{}const int done = {};\nconst {real} next[] = {{{}}};\n\
             for (int at = 0; at < {}; ++at) state[at] = next[at];\nif (done) break;\n}}\n",
            body.limit,
            listing.statements,
            listing.code(body.done),
            next.join(", "),
            next.len()
        );
        Function {
            docs: Vec::new(),
            returns: "void".to_owned(),
            name: format!("{}_follow_{}", c.spelling.prefix, id.index()),
            parameters: vec![format!("{real} *state")],
            body: code,
        }
    }
}
