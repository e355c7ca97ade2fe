//! Masses, gravity and loads.

use super::resolver::Resolver;
use super::{Dimension, Load, Mass, Target};
use crate::expr::{Expr, ExprId};
use crate::syntax::{self, Body, Word};

impl<'a> Resolver<'a> {
    pub fn masses(&mut self) -> Vec<Mass> {
        // Being a centre of mass is not a use that fixes which side of the origin a point is on.
        let used_points = self.used_points.clone();
        let mut masses = Vec::new();
        for statement in &self.tree.statements {
            if let Body::Mass { link, mass, centre, inertia } = &statement.body {
                masses.extend(self.mass(link, mass, centre, inertia.as_ref()));
            }
        }
        self.used_points = used_points;
        masses
    }

    fn mass(
        &mut self,
        name: &'a Word,
        mass: &'a syntax::Expr,
        centre: &'a Word,
        inertia: Option<&'a syntax::Expr>,
    ) -> Option<Mass> {
        let link = self.link(name);
        let centre = self.point_on(link, centre);
        let mass = (self.quantity(mass, Dimension::MASS))
            .and_then(|value| self.not_negative(mass, value, &format!("the mass of `{name}`")));
        let inertia = match inertia {
            Some(expr) => self.inertia(expr, name)?,
            None => self.graph.constant(0.0),
        };
        Some(Mass { link: link?, mass: mass?.id(), centre: centre?, inertia: inertia.id() })
    }

    /// A bare number in kg·m², or a mass times two lengths.
    fn inertia(&mut self, expr: &'a syntax::Expr, link: &Word) -> Option<Expr<'a>> {
        let value = self.fixed(expr)?;
        if value.dimension != Dimension::NONE && !self.suits(value, Dimension::INERTIA) {
            let message = format!("this is {}, but an inertia is needed", value.dimension.noun());
            let help = "write a plain number in kg·m², or a mass times two lengths";
            return self.refuse(expr.span, message, help);
        }
        let number = self.bounded(expr, value.number)?;
        self.not_negative(expr, number, &format!("the inertia of `{link}`"))
    }

    pub fn gravity(&mut self) -> [ExprId; 2] {
        let zero = self.graph.constant(0.0);
        let Some(Body::Gravity(pair)) = self.sole("gravity").map(|found| &found.body) else {
            return [zero.id(); 2];
        };
        pair.each_ref().map(|expr| self.free_fall(expr).unwrap_or(zero).id())
    }

    fn free_fall(&mut self, expr: &'a syntax::Expr) -> Option<Expr<'a>> {
        let value = self.fixed(expr)?;
        if value.dimension != Dimension::NONE {
            let help = "write plain numbers in m/s²: `gravity (0, -9.81);`";
            return self.refuse(expr.span, "gravity takes no unit", help);
        }
        self.bounded(expr, value.number)
    }

    pub fn loads(&mut self) -> Vec<Load> {
        let mut loads = Vec::new();
        for statement in &self.tree.statements {
            if let Body::Load { name, target } = &statement.body {
                let target = match target {
                    syntax::Target::Force(point) => self.point(point).map(Target::Force),
                    syntax::Target::Torque(link) => self.link(link).map(Target::Torque),
                    syntax::Target::Effort(measure) => {
                        self.gauge(name, measure).map(|it| Target::Effort(it.0))
                    }
                };
                loads.extend(target.map(|target| Load { name: name.into(), target }));
            }
        }
        loads
    }
}
