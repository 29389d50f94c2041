// How exactly a node is worth evaluating (models/levels.md, "Haste").
#pragma once

#include "branching/peak.hpp"

namespace levels {

// How little a node's exact bound matters just now.
struct Haste {
    double frontier = 0;   // the bound that the node has to beat to be of use; 0 if there is no haste
    Int run = HUGE_TIME;   // the effort of the whole search so far
    double delay = 0;      // 1 once the node has taken a good share of that, and growing
    bool repeats = false;  // whether an earlier evaluation was cut short, and the node is now needed

    double degree() const { return std::min(1.0, delay); }
};

// For one solution of the master.
struct Precision {
    double tolerance = 0;        // by which the solution may break a level
    double usual_tolerance = 0;  // without haste
    double breach = 0;           // by which it does
    double window_loss = 0;      // what halving the window would gain
    double way = 0;              // from the frontier to the most that the bound can reach
    bool hurried = false;        // whether the node lies so far above the frontier that the tolerance is raised
    bool must_be_halved = false;

    Precision() = default;

    // Precision is wasted on a window that will be halved and on a node far above its parent, and dear with many rows.
    Precision(const Node& node, const Master& master, const Solution& solution, Int upper, const Haste& haste)
        : breach(std::max(solution.ramps[0].worst(0, node.low), solution.ramps[1].worst(0, node.low))),
          window_loss(PeakSplit(node, solution).gain()) {
        const double target = static_cast<double>(upper - 1);
        const double gap = target - master.value();
        const double parents = node.evaluated ? target - std::max(haste.frontier, node.value) : 0;
        const double scale = std::max(gap, PARENTS_GAP * parents);
        const double levels = master.level_count() / CROWDED_LEVELS;
        const double crowding = std::max(1.0, levels * levels);
        const double usual = (USUAL_TOLERANCE + haste.degree() * HASTY_TOLERANCE) * std::max(scale, 0.2) * crowding;
        const double wide = std::min(WINDOW_SHARE * window_loss, MOST_WINDOW_SHARE * gap);
        usual_tolerance = std::min(std::max(usual, wide), std::max(MOST_TOLERANCE * scale, 0.02));
        tolerance = node.precise ? 0.02 + 1e-7 * master.time_unit() : usual_tolerance;
        if (node.precise || haste.frontier == 0) return;

        // A node far above the frontier is not split for a long time, and one far below is split whatever it gains.
        way = std::min(target + 1, master.value()) - haste.frontier;
        if (!haste.repeats) tolerance = std::max(tolerance, haste.degree() * DISTANCE_SHARE * std::abs(way));
        hurried = way > 0 && tolerance > usual_tolerance;
        // Pricing can give no more than the master's value, so it is wasted on a wide window well below the frontier.
        must_be_halved = -way > CLEARLY_BELOW * std::max(0.0, gap) && -way < ALL_HALVINGS * window_loss;
    }

    // The last of a node's bound can take very long, and is of no use until the other nodes have caught up.
    bool may_wait(double bound, const Haste& haste) const {
        if (haste.delay < OVERDUE || way < NEAR_ENOUGH * usual_tolerance) return false;
        return bound > haste.frontier + std::max(1.0, FAR_ENOUGH * way);
    }
};

// Decides when the searches for batches under job prices get more nodes, and when a node gives up on them.
class Persistence {
  public:
    Patience patience;

    explicit Persistence(Patience first) : patience(first), most_nodes(MOST_PATIENCE * first.nodes) {}

    // After each round of pricing, with what the bound then lacks to the master's value.
    void note(double apart, double tolerance) {
        ++idle_rounds;
        if (apart > least_apart - tolerance) return;
        least_apart = apart;
        idle_rounds = 0;
    }

    // The master has changed, so earlier rounds say nothing.
    void forget() { least_apart = 1e300; }

    bool idles() const { return idle_rounds >= IDLE_ROUNDS; }

    // Only if the run can afford longer searches, and the last longer ones have helped.
    bool grow(const Node& node, const Haste& haste) {
        const double share = haste.repeats ? PATIENT_REPEAT : PATIENT_ROUND;
        const double next_round = static_cast<double>(PATIENCE_GROWTH * node.round_effort);
        const bool affordable = next_round < share * static_cast<double>(haste.run + SETTLED_EFFORT);
        const bool helped = haste.repeats || least_apart < apart_before;
        if (patience.nodes >= most_nodes || !(node.precise || (affordable && helped))) return false;
        patience.nodes *= PATIENCE_GROWTH;
        apart_before = least_apart;
        idle_rounds = IDLE_ROUNDS / 2;
        return true;
    }

  private:
    Int most_nodes;
    int idle_rounds = 0;
    double least_apart = 1e300;
    double apart_before = 2e300;  // the patience last grew
};

}  // namespace levels
