// Depth-first search over skeletons for a schedule that meets a target (models/tree.md). It can pause and go on.
#pragma once

#include "fill.hpp"

namespace tree {

class Tree {
  public:
    TreeLog log;

    Tree(const Problem& given, bool logs)
        : log(logs), problem(given), propagator(given), filler(given, propagator, log) {}

    const Schedule& schedule() const { return filler.schedule; }
    Int effort() const { return propagator.effort; }

    void tabulate_growth(Int target, Int most_effort) { propagator.tabulate_growth(target, most_effort); }

    // Starts again. A skeleton that cannot be filled or refuted within `budget` is passed over.
    void restart(Int budget) {
        fill_budget = budget;
        undecided = false;
        log.cut_back(0);
        stack.clear();
        stack.emplace_back();
    }

    // Between restarts the target may only fall. REFUTED: no schedule has a makespan of at most `target`.
    State run(Int target, Int budget) {
        const Int limit = propagator.effort + budget;
        while (!stack.empty()) {
            if (propagator.effort > limit) return PAUSED;
            if (log.overflows()) return UNDECIDED;
            Frame& frame = stack.back();
            if (frame.target != target) {
                frame.target = target;
                if (!propagator.propagate(frame.skeleton, target)) {
                    log.cut_back(frame.log_start);
                    log.add(TreeLog::RULES);
                    stack.pop_back();
                    continue;
                }
            }
            if (frame.skeleton.complete()) {
                const Answer answer = filler.fill(frame.skeleton, target, fill_budget);
                if (answer == Answer::YES) return FOUND;
                undecided |= answer == Answer::UNKNOWN;
                leave(true);
            } else if (frame.doubted && !frame.checked) {
                // Jobs did not fit below; if that is already so here, the other children need not find it out again.
                frame.checked = true;
                const std::size_t mark = log.size();
                if (filler.fill(frame.skeleton, target, fill_budget / 4) == Answer::NO) {
                    log.erase(frame.log_start, mark);
                    leave(true);
                }
            } else if (frame.next_family < length(problem.families)) {
                try_next(frame, target);
            } else if (frame.moves.empty()) {
                log.add(TreeLog::REST);
                leave(frame.doubted);
            } else if (length(stack) > DEPTH) {
                undecided = true;
                leave(false);
            } else {
                const auto best = std::max_element(frame.moves.begin(), frame.moves.end());
                Frame child;
                extend(frame, best->second, child.skeleton);
                log.add(TreeLog::STEP, {best->second});
                child.log_start = log.size();
                frame.moves.erase(best);
                stack.push_back(std::move(child));
            }
        }
        return undecided ? UNDECIDED : REFUTED;
    }

  private:
    static constexpr int DEPTH = 1500;  // the stack takes memory by the square of it

    struct Frame {
        Skeleton skeleton;
        Int target = -1;  // for which the skeleton was propagated
        int side = -1, next_family = Step::CLOSE;
        std::vector<std::pair<Int, int>> moves;  // slack reached, family
        bool doubted = false, checked = false;
        std::size_t log_start = 0;
    };

    const Problem& problem;
    Propagator propagator;
    Filler filler;
    std::vector<Frame> stack;
    Skeleton trial;
    Int fill_budget = 0;
    bool undecided = false;

    void leave(bool doubt) {
        stack.pop_back();
        if (!stack.empty()) stack.back().doubted |= doubt;
    }

    void extend(const Frame& frame, int family, Skeleton& child) {
        child = frame.skeleton;
        child.steps.push_back(
            {frame.side, family, {}, family == Step::CLOSE ? nullptr : &propagator.frontier(family, frame.side)});
        child.closed[frame.side] = family == Step::CLOSE;
    }

    // Tries one more way to go on along the ramp with less slack.
    void try_next(Frame& frame, Int target) {
        const Skeleton& skeleton = frame.skeleton;
        if (frame.side < 0) {
            frame.side = skeleton.closed[0] || (!skeleton.closed[1] && skeleton.reach[1] < skeleton.reach[0]);
            log.add(TreeLog::RAMP, {frame.side});
        }
        const int family = frame.next_family++;
        propagator.effort += 10;
        extend(frame, family, trial);
        if (propagator.propagate(trial, target))
            frame.moves.push_back({family == Step::CLOSE ? HUGE_TIME : trial.reach[frame.side], family});
    }
};

}  // namespace tree
