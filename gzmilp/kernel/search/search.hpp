// The local search: annealing over partitions and over orders of families, in turns (models/search.md).
#pragma once

#include <optional>
#include <utility>

#include "anneal.hpp"
#include "orders.hpp"

namespace search {

class LocalSearch {
  public:
    LocalSearch(const Problem& given, std::uint64_t seed)
        : problem(given),
          random(seed),
          annealer(given, random),
          scale(typical_setup(given)),
          has_orders(decodes(given)) {}

    const Schedule& best() const { return annealer.best; }
    Int best_makespan() const { return annealer.best_makespan; }
    Int effort() const { return annealer.effort + (decoder ? decoder->effort : 0); }

    void adopt(const Schedule& schedule) { annealer.adopt(schedule); }

    // A schedule that may be poor as it is, but has promising numbers of batches.
    void add_start(const Schedule& schedule) {
        annealer.starts.add(schedule);
        for (Arm& arm : arms) arm.start = schedule;
    }

    // Stops after about `budget` units of effort, or on reaching `goal`.
    void run(Int budget, Int goal) {
        constexpr Int SLICE = 300'000;
        for (const Int limit = effort() + budget; effort() < limit && best_makespan() > goal;) {
            const Int slice = std::min(SLICE, limit - effort());
            if (Arm* arm = arm_in_turn())
                run_arm(*arm, slice);
            else
                annealer.run(slice, goal);
        }
    }

  private:
    static constexpr Int HEAD_START = 3'000'000;  // of the search over partitions, which suffices for easy instances
    static constexpr Int GRACE = 30'000'000;      // the effort for which an arm keeps its share without a success
    enum { FLUID_ARM, QUICK_ARM };

    // One search over orders, with what it carries from cycle to cycle.
    struct Arm {
        Filling filling;
        OrderSearch search;
        Int effort = 0, full_until = GRACE;
        double turn = HEAD_START;  // its effort over its share; it is next when the annealer has spent more
        double cycles = 0;
        Sequence best{};
        Int best_makespan = HUGE_TIME;
        Int followed = HUGE_TIME;  // the makespan of the last best schedule that it started from
        Schedule start{};
        std::optional<Sequence> hint{};

        // Beside the search over partitions. It is full while the arm has found a best schedule lately.
        double share() const {
            constexpr double FULL_SHARE = 1.5;
            constexpr double IDLE_SHARE = 0.2;
            const double fresh = std::min(1.0, static_cast<double>(full_until) / static_cast<double>(effort + 1));
            return std::max(IDLE_SHARE, FULL_SHARE * fresh * fresh);
        }
    };

    const Problem& problem;
    Random random;
    Annealer annealer;
    const double scale;
    const bool has_orders;
    std::optional<Decoder> decoder;
    std::vector<Arm> arms;

    // Filling a batch up to its slack is right only if its need is linear in its jobs, and their number is free.
    static bool decodes(const Problem& problem) {
        const auto limited = [](const Family& family) { return family.limits_size(); };
        return !problem.items && std::none_of(problem.families.begin(), problem.families.end(), limited);
    }

    // Null if the search over partitions is next.
    Arm* arm_in_turn() {
        if (!has_orders || annealer.effort < HEAD_START) return nullptr;
        if (!decoder) {
            decoder.emplace(problem);
            for (Filling filling : {Filling::FLUID, Filling::QUICK})
                arms.push_back({filling, OrderSearch(problem, *decoder, random, filling)});
        }
        Arm& next = arms[arms[QUICK_ARM].turn < arms[FLUID_ARM].turn ? QUICK_ARM : FLUID_ARM];
        return next.turn <= static_cast<double>(annealer.effort) ? &next : nullptr;
    }

    void run_arm(Arm& arm, Int slice) {
        const Int before = decoder->effort;
        if (arm.search.idle()) begin_cycle(arm);
        arm.search.run(before + slice);
        if (arm.search.idle()) end_cycle(arm);
        const Int spent = decoder->effort - before;
        arm.effort += spent;
        arm.turn += static_cast<double>(spent) / arm.share();
    }

    // A new best schedule comes first, and then what the fluid arm has found.
    Sequence next_start(Arm& arm) {
        constexpr double FROM_START = 0.5;
        constexpr double FROM_BEST_PLAN = 0.2;
        if (best_makespan() < std::min(arm.followed, arm.best_makespan)) {
            arm.followed = best_makespan();
            return decoder->sequence_of(best());
        }
        if (arm.hint) return *std::exchange(arm.hint, std::nullopt);
        if (!arm.start.empty() && random.uniform() < FROM_START)
            return decoder->sequence_of(std::exchange(arm.start, {}));
        return random.uniform() < FROM_BEST_PLAN ? decoder->sequence_of(best()) : arm.best;
    }

    // A cycle gives a schedule only when it ends, so none is long beside the run so far.
    void begin_cycle(Arm& arm) {
        constexpr double CYCLE_GROWTH = 1.1;
        constexpr double LONGEST = 30;  // times the usual
        constexpr double LEAST_MOVES_AN_ENTRY = 3;
        constexpr double CYCLE_SHARE = 0.05;    // of the effort so far
        constexpr double EFFORT_AN_ENTRY = 60;  // in one move
        Sequence start = next_start(arm);
        const double entries = OrderSearch::weight_of(start);
        const double growth = std::min(LONGEST, std::pow(CYCLE_GROWTH, arm.cycles));
        const double wanted = growth * OrderSearch::MOVES_AN_ENTRY * entries;
        const double affordable = CYCLE_SHARE * static_cast<double>(effort()) / (EFFORT_AN_ENTRY * entries);
        const Int moves = static_cast<Int>(std::clamp(affordable, LEAST_MOVES_AN_ENTRY * entries, wanted));
        ++arm.cycles;
        arm.search.begin(std::move(start), best_makespan(), scale, moves);
    }

    void end_cycle(Arm& arm) {
        const Sequence& found = arm.search.best();
        const Int met = arm.search.best_makespan();
        const bool better = met < arm.best_makespan;
        if (met <= arm.best_makespan) {
            arm.best = found;
            arm.best_makespan = met;
        }
        if (arm.filling == Filling::FLUID) {
            if (met >= best_makespan()) return;
            if (better) arms[QUICK_ARM].hint = found;
        } else {
            offer(arm, decoder->schedule(found, met, Filling::QUICK), better);
        }
        const Int real = arm.search.least_makespan(found, met, Filling::CAREFUL);
        offer(arm, decoder->schedule(found, real, Filling::CAREFUL), better);
    }

    void offer(Arm& arm, const Schedule& schedule, bool promising) {
        if (promising) annealer.starts.add(schedule);
        const Int makespan = makespan_of(problem, schedule);
        if (makespan >= best_makespan()) return;
        annealer.keep(schedule, makespan);
        arm.full_until = std::max(arm.full_until, 3 * arm.effort);
    }
};

}  // namespace search
