//! The functions that go on from an earlier state, and the loops that follow a motion.

use super::Section;
use super::functions::kernel_name;
use super::selection::{Solver, Start};
use super::text::{Function, Inlining};
use crate::branch::NearWay;
use crate::emit::interface::ARGUMENTS;
use crate::emit::listing::{Binding, Dialect, Given, loop_state};
use crate::expr::{LoopId, Order};

const IS_SOLVED: &str = "(previous != NULL) && (previous->internal.orders_solved > 0)";

/// A loop over `0..count`. An `int` may have only 16 bits.
fn each(name: &str, count: usize) -> String {
    let kind = if count > i16::MAX as usize { "long" } else { "int" };
    format!("for ({kind} {name} = 0; {name} < {count}; ++{name})")
}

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
    pub(super) fn route(&self, way: &NearWay) -> Function {
        let c = self.c;
        let listing =
            self.listing(&way.roots(), |id| self.interface.argument(id).or_else(|| self.term(id)));
        let (mut body, mut parameters) =
            (self.statements(&listing), vec![c.fill("const @_real *seed")]);
        parameters.extend(self.inputs(Order::Position, Start::Near));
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
        self.private(("route", Inlining::Free), parameters, body + &c.fill("return $_OK;\n"))
    }

    /// Takes a small step at once, or else follows the way. `previous` may be the state written.
    pub(super) fn onward(&self, order: Order) -> Function {
        let (c, state, seeds) = (self.c, self.item("state"), self.solution().near.remembered.len());
        let arguments = ARGUMENTS[..=order as usize].join(", ");
        let kernel = |seed: &str, fault: &str| {
            let name = kernel_name(order, Start::Near);
            self.call(&name, "terms", &format!("{seed}, {arguments}, state, {fault}"))
        };
        let ([declarations, follow], ok, status) =
            (self.follow("terms", "fault"), c.fill("$_OK"), c.fill("@_status"));
        let (mut body, each_seed) = (declarations, each("at", seeds));
        if self.interface.kernels[1].is_small_step.id() != c.graph.truth(false).id() {
            body += &c.fill(&format!(
                "@_real seed[{seeds}];\n{each_seed} {{ seed[at] = previous->internal.seed[at]; }}\n"
            ));
            body += &format!("if ({} == {ok}) {{ return {ok}; }}\n", kernel("seed, 0", "NULL"));
        }
        body += &format!(
            "{status} status = {follow};\nif (status == {ok}) {{ status = {}; }}\n\
             if (status != {ok}) {{ return status; }}\n\
             {each_seed} {{ state->internal.seed[at] = remembered[at]; }}\nreturn {ok};\n",
            kernel("arrival, 1", "fault")
        );
        let mut parameters = vec![format!("const {state} *previous")];
        parameters.extend(self.inputs(order, Start::Near));
        parameters.push(format!("{state} *state"));
        self.private((&format!("{}_onward", order.name()), Inlining::Free), parameters, body)
    }

    /// The statements of a `_near` function, which passes on these `arguments`.
    pub(super) fn near(&self, solver: Solver, terms: &str, arguments: &str) -> String {
        let name = format!("{}_onward", solver.order.name());
        let onward = self.call(&name, terms, &format!("previous, {arguments}"));
        let plain = self.solver_name(Solver { start: Start::Plain, ..solver });
        let model = if solver.takes_model { "model, " } else { "" };
        format!("if ({IS_SOLVED}) {{ return {onward}; }}\nreturn {plain}({model}{arguments});\n")
    }

    /// The statements of a `_toward` function.
    pub(super) fn toward(&self, terms: &str) -> String {
        let c = self.c;
        let onward = |q: &str, fault: &str| {
            self.call("position_onward", terms, &format!("previous, {q}, state, {fault}"))
        };
        let ([declarations, follow], ok, status) =
            (self.follow(terms, "NULL"), c.fill("$_OK"), c.fill("@_status"));
        let stop = if self.solution().drivers.len() == 1 { "stop[0]" } else { "stop" };
        let advice = format!("call {} first", self.item("position"));
        format!(
            "{declarations}{}covered = {};\nif ({} != {ok}) {{\n(void){follow};\n\
             const {status} status = {};\nif (status != {ok}) {{ return status; }}\n}}\n\
             if (fraction != NULL) {{ *fraction = covered; }}\nreturn {ok};\n",
            c.require(IS_SOLVED, "NOT_READY", "previous", &advice),
            c.number(1.0),
            onward("q", "NULL"),
            onward(stop, "fault")
        )
    }

    pub(super) fn repeat(&self, id: LoopId) -> Function {
        let (c, body) = (self.c, self.c.graph.loop_body(id));
        let read = loop_state(&body);
        let listing = self.listing(&body.roots(), |id| {
            Some(Given {
                code: read(id)?.code,
                name: body.terms.contains(&id).then(|| c.label(id)),
            })
        });
        let (real, count) = (c.fill("@_real"), body.next.len());
        let code = format!(
            "{} {{\n{}{}const {real} next[{count}] = {{{}}};\n\
             {} {{ state[at] = next[at]; }}\nif (done) {{ break; }}\n}}\n",
            each("pass", body.limit as usize),
            listing.statements,
            c.bind("done", listing.code(body.done), Binding::Condition),
            listing.list_of(&body.next),
            each("at", count)
        );
        Function {
            docs: Vec::new(),
            inlining: Inlining::Free,
            returns: "void".to_owned(),
            name: format!("{}_follow_{}", c.spelling.prefix, id.index()),
            parameters: vec![format!("{real} *state")],
            body: code,
        }
    }
}
