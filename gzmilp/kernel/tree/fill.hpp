// Puts jobs into a skeleton's batches, or shows that they do not fit (models/tree.md, "Filling").
#pragma once

#include <optional>

#include "../availability.hpp"
#include "log.hpp"
#include "skeleton.hpp"

namespace tree {

enum class Answer { NO, YES, UNKNOWN };

// The propagator lets each step choose its own subset of the family. This search branches until those subsets are
// nested and meet the bounds that were assumed for them.
class Filler {
  public:
    Schedule schedule;  // after YES on a complete skeleton

    Filler(const Problem& given, Propagator& rules, TreeLog& steps) : problem(given), propagator(rules), log(steps) {}

    // For a skeleton that is not complete, YES only means that nothing was found against it.
    Answer fill(const Skeleton& skeleton, Int makespan, Int budget) {
        target = makespan;
        limit = propagator.effort + budget;
        chains.clear();
        for (int k = 0; k < length(skeleton.steps); ++k) {
            const Step& step = skeleton.steps[k];
            if (step.family == Step::CLOSE) continue;
            auto chain =
                std::find_if(chains.begin(), chains.end(), [&](const Chain& c) { return c.family == step.family; });
            if (chain == chains.end()) chain = chains.insert(chain, {step.family, {}, 0});
            chain->steps.insert(chain->steps.begin() + chain->front, k);
            chain->front += step.side == 0;
        }
        const std::size_t mark = log.size();
        const Answer answer = search(skeleton, 0);
        if (answer != Answer::NO) log.cut_back(mark);
        return answer;
    }

  private:
    Answer refuted_by(TreeLog::Tag step) {
        log.add(step);
        return Answer::NO;
    }

    static constexpr int DEPTH = 600;  // keeps the recursion within a thread's stack

    // A family's steps in the order of processing; the main batch comes after the first `front` of them.
    struct Chain {
        int family;
        std::vector<int> steps;
        int front;
    };
    // The jobs of `row` that are processed before the cut at `place` in the chain: at least `count`, or fewer.
    struct Choice {
        const Chain* chain;
        int place, row;
        Int count;
        bool at_least_first;
    };
    using Picks = std::vector<std::vector<Int>>;

    const Problem& problem;
    Propagator& propagator;
    TreeLog& log;
    std::vector<Chain> chains;
    Int target = 0, limit = 0;

    Answer search(Skeleton skeleton, int depth) {
        if (!propagator.propagate(skeleton, target)) return refuted_by(TreeLog::RULES);
        if (propagator.effort > limit || depth > DEPTH) return Answer::UNKNOWN;
        // Hold each step in turn to its pick. If the bounds then fail, that step's box hides a trade-off: halve it.
        Picks picks(skeleton.steps.size());
        Skeleton held = skeleton;
        int culprit = -1;
        bool holds = true;
        for (int k = 0; k < length(skeleton.steps); ++k) {
            Step& step = (holds ? held : skeleton).steps[k];
            if (step.family == Step::CLOSE) continue;
            picks[k] = step.frontier->pick(step.box);
            Int take = 0, give = 0;
            for (int row = 0; row < length(picks[k]); ++row) {
                take += picks[k][row] * problem.families[step.family].rows[row].time[step.side];
                give += picks[k][row] * problem.families[step.family].rows[row].time[1 - step.side];
            }
            propagator.effort += 30 + 3 * length(picks[k]);
            if (!holds || (give >= step.box.give_max && give - take >= step.box.gain_max)) continue;
            if (step.frontier->worth_halving(skeleton.steps[k].box)) culprit = k;
            step.box.take_max = std::max(take, step.box.take_min);
            step.box.give_max = std::min(give, step.box.give_max);
            step.box.gain_max = std::min(give - take, step.box.gain_max);
            holds = propagator.propagate(held, target);
        }
        std::optional<Choice> choice = conflict(skeleton, picks);
        if (!choice && skeleton.complete() && accept(skeleton, picks)) return Answer::YES;
        if (!holds && culprit >= 0) {
            Skeleton lower = skeleton;
            Box& box = skeleton.steps[culprit].box;
            lower.steps[culprit].box.take_max = (box.take_min + box.take_max) / 2;
            box.take_min = lower.steps[culprit].box.take_max + 1;
            log.add(TreeLog::TAKE, {culprit, box.take_min});
            return either([&] { return search(skeleton, depth + 1); }, [&] { return search(lower, depth + 1); });
        }
        if (!choice && !skeleton.complete()) return Answer::YES;
        if (!choice) choice = any_free(skeleton);
        if (!choice) return refuted_by(TreeLog::PLACED);  // `accept` has priced the only schedule that is left
        log.add(TreeLog::JOBS,
                {choice->chain->steps[choice->place], choice->row, choice->count, choice->at_least_first});
        return either([&] { return decide(skeleton, *choice, choice->at_least_first, depth); },
                      [&] { return decide(skeleton, *choice, !choice->at_least_first, depth); });
    }

    template <class First, class Second>
    static Answer either(First first, Second second) {
        const Answer answer = first();
        return answer == Answer::NO ? second() : answer;
    }

    // A step on the back ramp counts the jobs after its cut.
    Int before_cut(const Skeleton& skeleton, const Picks& picks, int step, int row) const {
        const Step& at = skeleton.steps[step];
        return at.side ? problem.families[at.family].rows[row].count - picks[step][row] : picks[step][row];
    }

    // A row of which an earlier cut holds more than a later one: of the earliest step, and there the longest job.
    std::optional<Choice> conflict(const Skeleton& skeleton, const Picks& picks) const {
        std::optional<Choice> best;
        std::pair<int, Int> urgency{length(skeleton.steps), 0};
        for (const Chain& chain : chains)
            for (int place = 0; place + 1 < length(chain.steps); ++place) {
                const int first = chain.steps[place], second = chain.steps[place + 1];
                for (int row = 0; row < length(picks[first]); ++row) {
                    const Int early = before_cut(skeleton, picks, first, row),
                              late = before_cut(skeleton, picks, second, row);
                    const Pair& time = problem.families[chain.family].rows[row].time;
                    const std::pair<int, Int> key{std::min(first, second), -time[0] - time[1]};
                    if (early <= late || key >= urgency) continue;
                    urgency = key;
                    best =
                        Choice{&chain, first < second ? place : place + 1, row, (early + late + 1) / 2, first < second};
                }
            }
        return best;
    }

    // The longest job that is not placed yet, of the earliest step that has one.
    std::optional<Choice> any_free(const Skeleton& skeleton) const {
        std::optional<Choice> best;
        std::pair<int, Int> urgency{length(skeleton.steps), 0};
        for (const Chain& chain : chains)
            for (int place = 0; place < length(chain.steps); ++place) {
                const Step& step = skeleton.steps[chain.steps[place]];
                const std::vector<Row>& rows = problem.families[chain.family].rows;
                for (int row = 0; row < length(rows); ++row) {
                    const auto [least, most] = step.frontier->allowed()[row];
                    const std::pair<int, Int> key{chain.steps[place], -rows[row].time[0] - rows[row].time[1]};
                    if (least == most || key >= urgency) continue;
                    const Int half = (least + most) / 2;
                    urgency = key;
                    best = Choice{&chain, place, row, step.side ? rows[row].count - half : half + 1, !step.side};
                }
            }
        return best;
    }

    Answer decide(Skeleton skeleton, const Choice& choice, bool at_least, int depth) {
        const Family& family = problem.families[choice.chain->family];
        const Int total = family.rows[choice.row].count;
        const Range before = at_least ? Range{choice.count, total} : Range{0, choice.count - 1};
        std::vector<std::unique_ptr<Frontier>> rebuilt;
        for (int place = at_least ? choice.place : 0;
             place < (at_least ? length(choice.chain->steps) : choice.place + 1); ++place) {
            Step& step = skeleton.steps[choice.chain->steps[place]];
            const Range wanted = step.side ? Range{total - before.most, total - before.least} : before;
            const Range old = step.frontier->allowed()[choice.row];
            const Range narrowed{std::max(old.least, wanted.least), std::min(old.most, wanted.most)};
            if (narrowed.least > narrowed.most) return refuted_by(TreeLog::RULES);
            if (narrowed == old) continue;
            std::vector<Range> ranges = step.frontier->allowed();
            ranges[choice.row] = narrowed;
            rebuilt.push_back(std::make_unique<Frontier>(family, step.side, std::move(ranges), step.box.take_max,
                                                         problem.pareto_effort / 6));
            step.frontier = rebuilt.back().get();
            propagator.effort += 2 * step.frontier->effort + 200;
            if (propagator.effort > limit) return Answer::UNKNOWN;
        }
        return search(std::move(skeleton), depth + 1);
    }

    // Turns nested picks into a schedule, and says whether it meets the target.
    bool accept(const Skeleton& skeleton, const Picks& picks) {
        schedule.clear();
        const Chain whole{0, {}, 0};
        std::vector<const Chain*> chain_of(problem.families.size(), &whole);
        for (const Chain& chain : chains) chain_of[chain.family] = &chain;
        for (int index = 0; index < length(problem.families); ++index) {
            const std::vector<int>& steps = chain_of[index]->steps;
            const std::vector<Row>& rows = problem.families[index].rows;
            for (int place = 0; place <= length(steps); ++place) {
                Batch batch{index, {}};
                for (int row = 0; row < length(rows); ++row) {
                    const Int from = place ? before_cut(skeleton, picks, steps[place - 1], row) : 0;
                    const Int to =
                        place < length(steps) ? before_cut(skeleton, picks, steps[place], row) : rows[row].count;
                    if (to > from) batch.jobs.push_back({row, to - from});
                }
                propagator.effort += 50 + 3 * length(rows);
                if (!batch.jobs.empty()) schedule.push_back(std::move(batch));
            }
        }
        return makespan_of(problem, schedule) <= target;
    }
};

}  // namespace tree
