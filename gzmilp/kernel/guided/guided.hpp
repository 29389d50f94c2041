// Simulated annealing over schedules in any order, at a price for breaking a user's constraints (models/own.md).
#pragma once

#include "../temperature.hpp"
#include "lines.hpp"
#include "moves.hpp"

namespace guided {

// Which of the lines' variables stand for the schedule. Each list is by position.
struct Columns {
    int positions, makespan;
    std::array<std::vector<int>, 2> time;
    std::vector<int> need;                            // empty unless the model has it
    std::vector<std::vector<int>> used;               // for each family
    std::vector<std::vector<std::vector<int>>> jobs;  // for each family and row
};

class GuidedSearch {
  public:
    Order best;  // of those that keep every line
    Int best_makespan = HUGE_TIME;
    std::vector<double> best_point;

    GuidedSearch(const Problem& given, Pair first_free, Columns places, Lines constraints, std::uint64_t seed)
        : problem(given),
          ready(first_free),
          columns(std::move(places)),
          lines(std::move(constraints)),
          random(seed),
          mover(given, random, columns.positions),
          scale(typical_setup(given)),
          price(scale) {}

    Int effort() const { return own_effort + lines.effort + mover.effort; }
    const Order& present() const { return order; }

    // Goes on from this schedule with a cool cycle, and comes back to it now and then.
    void adopt(const Schedule& schedule) {
        start.clear();
        for (const Batch& batch : schedule) start.push_back(placed(problem, batch));
        begin_cycle(start, LEAST_HEAT);
    }

    // Stops after about `budget` units of effort, or on reaching `goal`.
    void run(Int budget, Int goal) {
        for (const Int limit = effort() + budget; effort() < limit && best_makespan > goal;) {
            if (moves_left == 0) next_cycle();
            if (moves_left % STAGE == 0) next_stage();
            --moves_left;
            trial = order;
            if (mover.change(trial)) judge();
        }
    }

  private:
    static constexpr Int STAGE = 200;                                       // moves at one temperature and one price
    static constexpr double LEAST_HEAT = 0.05, MOST_HEAT = 3, COLD = 0.01;  // in typical setups
    static constexpr double SOFTNESS = 8;                                   // in temperatures
    static constexpr double FIRST_STAGES = 40, MOST_STAGES = 3000, GROWTH = 1.15;
    static constexpr double DEARER = 1.2, CHEAPER = 1.05;  // the price of a breach, from stage to stage
    static constexpr double LEAST_PRICE = 0.1, MOST_PRICE = 1e4;

    // How a schedule fares under the lines.
    struct Verdict {
        double breach = 0;
        double delay = 0;  // by which they raise the makespan
    };

    const Problem& problem;
    const Pair ready;
    const Columns columns;
    Lines lines;
    Random random;
    Mover mover;
    const double scale;
    Order start, order, trial;
    std::vector<double> terms;
    Verdict verdict;
    double price, temperature = 1, cooling = 1, score = 0, stages = FIRST_STAGES;
    Int moves_left = 0, own_effort = 0;

    double cost_of(const Verdict& found) const { return found.delay + price * found.breach; }

    void next_cycle() {
        stages = std::min(MOST_STAGES, stages * GROWTH);
        const int draw = random.below(6);
        const Order& from = draw == 0 ? start : draw < 3 || best.empty() ? order : best;
        begin_cycle(from, random.spread(LEAST_HEAT, MOST_HEAT));
    }

    void begin_cycle(Order from, double heat) {
        lines.reset();
        order.clear();
        rewrite(order, from);
        order = std::move(from);
        temperature = heat * scale;
        cooling = std::pow(COLD / heat, 1 / stages);
        moves_left = STAGE * static_cast<Int>(stages);
        price = scale;
        Int makespan;
        soft_makespan(order, makespan);
        verdict = examine(order, makespan);
    }

    void next_stage() {
        temperature *= cooling;
        price =
            std::clamp(verdict.breach > 0 ? price * DEARER : price / CHEAPER, LEAST_PRICE * scale, MOST_PRICE * scale);
        Int makespan;
        score = soft_makespan(order, makespan) + cost_of(verdict);
    }

    double soft_makespan(const Order& batches, Int& exact) {
        Int level = ready[0];
        for (const PlacedRef& batch : batches) level += batch->time[1];
        exact = level - ready[0] + ready[1];
        terms.clear();
        for (const PlacedRef& batch : batches) {
            terms.push_back(static_cast<double>(level + batch->shape.need));
            exact = std::max(exact, level + batch->shape.need);
            level -= batch->shape.gain;
        }
        own_effort += 5 * length(batches) + 20;
        return soft_maximum(terms, static_cast<double>(exact), std::max(0.3, SOFTNESS * temperature));
    }

    void judge() {
        const double cutoff = score - temperature * std::log(random.uniform());
        Int makespan;
        const double soft = soft_makespan(trial, makespan);
        if (soft > cutoff) return;
        rewrite(order, trial);
        const Verdict found = examine(trial, makespan);
        if (soft + cost_of(found) > cutoff) return rewrite(trial, order);
        order.swap(trial);
        verdict = found;
        score = soft + cost_of(found);
    }

    // The lines must hold this schedule's values. It is kept if it is the best so far.
    Verdict examine(const Order& batches, Int makespan) {
        const double unhindered = static_cast<double>(makespan);
        lines.add(columns.makespan, unhindered);
        Verdict found;
        found.breach = lines.mend();
        found.delay = lines.point()[columns.makespan] - unhindered;
        if (found.breach == 0 && unhindered + found.delay < static_cast<double>(best_makespan)) {
            best = batches;
            best_makespan = makespan + std::llround(found.delay);
            best_point = lines.point();
            own_effort += length(best_point);
        }
        lines.unmend();
        lines.add(columns.makespan, -unhindered);
        return found;
    }

    // Gives the variables the values of another schedule, at the positions where that differs.
    void rewrite(const Order& from, const Order& to) {
        for (int position = 0; position < std::max(length(from), length(to)); ++position) {
            const Placed* before = position < length(from) ? from[position].get() : nullptr;
            const Placed* after = position < length(to) ? to[position].get() : nullptr;
            if (before == after) continue;
            if (before) write(*before, position, -1);
            if (after) write(*after, position, 1);
        }
    }

    void write(const Placed& placed, int position, double sign) {
        const auto& [family, jobs] = placed.batch;
        lines.add(columns.used[family][position], sign);
        for (const auto& [row, count] : jobs)
            lines.add(columns.jobs[family][row][position], sign * static_cast<double>(count));
        for (int machine : {0, 1})
            lines.add(columns.time[machine][position], sign * static_cast<double>(placed.time[machine]));
        if (!columns.need.empty()) lines.add(columns.need[position], sign * static_cast<double>(placed.shape.need));
    }
};

}  // namespace guided
