// Chooses a node's split by strong branching: a few dual pivots on each side of the likeliest candidates.
#pragma once

#include <optional>

#include "../method.hpp"
#include "peak.hpp"

namespace levels {

class StrongBranching {
  public:
    StrongBranching(const Problem& given, std::vector<BranchingRule> allowed)
        : problem(given), rules(std::move(allowed)), records(Candidate::KINDS * given.families.size()) {}

    // Nothing if the solution is whole, or if no rule may cut it off.
    std::optional<Split> choose(const Node& node, const Master& master, Int upper, Int& effort) {
        const Solution solution(master);
        const std::vector<Master::Used>& used = solution.used;
        const double gap = std::max(0.05, static_cast<double>(upper - 1) - master.value());
        const PeakSplit peak(node, solution);
        effort += 200 * length(used);
        if (peak.breach > (node.unpriced ? 0 : HALVE_AT_ONCE * gap)) return peak.split;

        std::vector<Candidate> candidates;
        for (BranchingRule rule : rules)
            if (candidates.empty()) candidates = rule(problem, node, used);
        if (candidates.empty()) return peak.breach > tolerated(node, gap) ? std::optional(peak.split) : std::nullopt;
        const auto [gain, chosen] = strongest(candidates, master, gap, effort);
        return peak.gain() > gain ? peak.split : chosen->split();
    }

  private:
    // What a kind of candidate has gained for its score, with older trials counting less.
    struct Record {
        double sum = 0, trials = 0;
    };

    const Problem& problem;
    const std::vector<BranchingRule> rules;
    std::vector<Record> records;
    Simplex lean, trial;

    // With no rules a MILP solver goes on. It closes a small instance soonest in few, wide windows. Elsewhere the bound
    // of narrow ones is worth more.
    double tolerated(const Node& node, double gap) const {
        if (!rules.empty()) return 0;
        int rows = 0;
        for (const Family& family : problem.families) rows += length(family.rows);
        if (rows > FEW_ROWS || node.count(&Pricer::lacks_batches)) return gap / 8;
        return std::max(gap / 8, SMALL_BREACH * static_cast<double>(node.high));
    }

    Record& record(const Candidate& candidate) {
        return records[Candidate::KINDS * candidate.region.family + candidate.kind];
    }

    void rank(std::vector<Candidate>& candidates) {
        Record all{1e-9, 1e-9};
        for (const Record& one : records) {
            all.sum += one.sum;
            all.trials += one.trials;
        }
        const auto expected = [&](const Candidate& candidate) {
            const Record& own = record(candidate);
            return std::sqrt(candidate.score) * (own.sum + 2 * all.sum / all.trials) / (own.trials + 1);
        };
        std::stable_sort(candidates.begin(), candidates.end(),
                         [&](auto& p, auto& q) { return expected(p) > expected(q); });
    }

    std::pair<double, const Candidate*> strongest(std::vector<Candidate>& candidates, const Master& master, double gap,
                                                  Int& effort) {
        rank(candidates);
        const double unit = master.time_unit(), start = master.lp.objective();
        lean = master.lp;
        lean.keep_within(1.5 * gap / unit);
        lean.effort = 0;
        effort += master.lp.cells() / 3 + 200 * length(candidates);
        std::pair<double, const Candidate*> best{-1, &candidates[0]};
        for (int k = 0; k < std::min(STRONG_TRIALS, length(candidates)) && best.first <= gap; ++k) {
            double product = 1;
            for (bool above : {false, true}) {
                trial = lean;
                master.constrain(trial, candidates[k].split().branch(above));
                product *=
                    std::max(1e-3 * gap, unit * (trial.dual_bound(start + 1.2 * gap / unit, STRONG_PIVOTS) - start));
                effort += trial.effort + trial.cells() / 6;
            }
            const double gain = std::sqrt(product);
            Record& own = record(candidates[k]);
            own = {TRIAL_MEMORY * own.sum + gain / gap / std::sqrt(candidates[k].score), TRIAL_MEMORY * own.trials + 1};
            if (gain > best.first) best = {gain, &candidates[k]};
        }
        return best;
    }
};

}  // namespace levels
