// Pinocchio as a rival, on the links of the MJCF model. It has no springs and no integrator, so those
// are written here, without allocation.

#include <pinocchio/algorithm/constrained-dynamics.hpp>
#include <pinocchio/algorithm/energy.hpp>

#include "serve.hpp"

namespace pin = pinocchio;
using Eigen::Vector2d, Eigen::Vector3d, Eigen::VectorXd;

class Pinocchio {
    const mjModel *source;
    pin::Model model;
    pin::Data data;
    std::vector<pin::RigidConstraintModel> cuts;
    std::vector<pin::RigidConstraintData> cut_data;
    // A planar loop makes one row of the constraint redundant, so the proximal term cannot be zero.
    // It is so small that one iteration is enough.
    pin::ProximalSettings settings{1e-12, 1e-14, 1};
    VectorXd q, qd, efforts, torques, at, speed, way, gain;
    // What the spring holds and the dampers take, at the last call of `passive`.
    double stored = 0, loss = 0;
    // The first two links, which lead to the foot.
    const Vector2d hip;
    const double thigh, shin;

    static pin::SE3 shift(const double *by) { return {Eigen::Matrix3d::Identity(), Vector3d(by)}; }
    int site(const char *name) const { return mj_name2id(source, mjOBJ_SITE, name); }

    // Sets the torques. The tendon runs from the origin to the foot.
    void passive(const VectorXd &q, const VectorXd &qd) {
        torques = efforts;
        if (source->ntendon == 0) return;
        const auto along = [](double angle) { return Vector2d(std::cos(angle), std::sin(angle)); };
        const Vector2d lower = shin * along(q[0] + q[1]), both = thigh * along(q[0]) + lower;
        const Vector2d foot = hip + both;
        const double length = foot.norm(), stretch = length - source->tendon_lengthspring[0];
        const auto lever = [&](const Vector2d &arm) { return (arm.x() * foot.y() - arm.y() * foot.x()) / length; };
        const Vector2d levers(lever(both), lever(lower));
        const double rate = levers.dot(qd.head<2>()), spring = source->tendon_stiffness[0] * stretch;
        const double damper = source->tendon_damping[0] * rate, drag = source->dof_damping[0] * qd[0];
        torques.head<2>() -= (spring + damper) * levers + Vector2d(drag, 0);
        stored = spring * stretch / 2;
        loss = damper * rate + drag * qd[0];
    }

    const VectorXd &accelerations(const VectorXd &q, const VectorXd &qd) {
        passive(q, qd);
        return pin::constraintDynamics(model, data, q, qd, torques, cuts, cut_data, settings);
    }

public:
    explicit Pinocchio(const mjModel *source)
        : source(source), hip(source->body_pos + 3), thigh(source->body_pos[6]), shin(source->site_pos[3 * site("C")]) {
        // Each body has one hinge, so bodies and joints have the same numbers.
        for (int body = 1; body < source->nbody; ++body) {
            const auto joint = model.addJoint(source->body_parentid[body], pin::JointModelRZ(),
                                              shift(source->body_pos + 3 * body), std::to_string(body));
            const Eigen::Matrix3d inertia = Vector3d(source->body_inertia + 3 * body).asDiagonal();
            model.appendBodyToJoint(joint, {source->body_mass[body], Vector3d(source->body_ipos + 3 * body), inertia});
        }
        model.gravity.linear() = Vector3d(source->opt.gravity);
        data = pin::Data(model);
        const int one = site("C"), other = site("other C");
        cuts.emplace_back(pin::CONTACT_3D, model, source->site_bodyid[one], shift(source->site_pos + 3 * one),
                          source->site_bodyid[other], shift(source->site_pos + 3 * other));
        // Baumgarte's correction, critically damped. At 10 rad/s it serves better than at 50 or 200.
        cuts[0].m_baumgarte_parameters.Kp = 100;
        cuts[0].m_baumgarte_parameters.Kd = 20;
        cut_data.emplace_back(cuts[0]);
        pin::initConstraintDynamics(model, data, cuts, cut_data);
        q = qd = efforts = torques = at = speed = way = gain = VectorXd::Zero(model.nv);
    }

    static std::string version() { return PINOCCHIO_VERSION; }
    const double *angles() const { return q.data(); }
    void apply(const double *given) { std::copy_n(given, model.nv, efforts.data()); }
    const double *forward() { return accelerations(q, qd).data(); }

    void set(const double *angles, const double *speeds) {
        std::copy_n(angles, model.nv, q.data());
        std::copy_n(speeds, model.nv, qd.data());
    }

    // The classical Runge-Kutta step.
    void step() {
        const double dt = source->opt.timestep, stages[4][2] = {{1, 0.5}, {2, 0.5}, {2, 1}, {1, 0}};
        at = q, speed = qd, way.setZero(), gain.setZero();
        for (const auto [weight, ahead] : stages) {
            const VectorXd &qdd = accelerations(at, speed);
            way += weight * speed, gain += weight * qdd;
            at = q + ahead * dt * speed, speed = qd + ahead * dt * qdd;
        }
        q += dt / 6 * way, qd += dt / 6 * gain;
    }

    Reading read() {
        passive(q, qd);
        const double energy = pin::computeKineticEnergy(model, data, q, qd) + pin::computePotentialEnergy(model, data, q);
        const auto place = [&](int site) -> Vector3d {
            return data.oMi[source->site_bodyid[site]].act(Vector3d(source->site_pos + 3 * site));
        };
        return {energy + stored, loss, (place(site("C")) - place(site("other C"))).norm()};
    }
};

int main(int, char **arguments) { return serve<Pinocchio>(arguments[1]); }
