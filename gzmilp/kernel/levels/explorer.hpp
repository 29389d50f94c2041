// One thread's work on the level bound: take a node, split it, bound its children, and give them back.
#pragma once

#include "branching/strong.hpp"
#include "evaluation.hpp"
#include "review.hpp"
#include "rounding.hpp"

namespace levels {

class Explorer {
  public:
    const std::shared_ptr<LevelSearch> search;
    Int effort = 0;
    Schedule best;   // if this thread has found one below the makespan that it was told of
    Schedule start;  // for the local search, now and then

    explicit Explorer(std::shared_ptr<LevelSearch> shared)
        : search(std::move(shared)), problem(search->problem), branching(problem, search->settings.rules) {}

    // Works for about `budget` on the schedules below `makespan`.
    void run(Int makespan, Int budget) {
        best.clear();
        start.clear();
        upper = makespan;
        for (const Int limit = effort + budget; effort < limit; effort += 200) {
            std::unique_lock lock(search->mutex);
            search->lower_upper(upper);
            upper = search->upper;
            bound = search->bound;
            all_effort = search->effort;
            if (task && (task->stage != search->stage || (!review && length(children) >= length(evaluations))))
                give_back();
            if (search->state() != PAUSED) return;
            const bool begins = !task;
            if (begins) task = search->take(effort);
            if (!task && search->stage) return;  // other threads hold every node
            lock.unlock();
            if (task && begins)
                split();
            else if (review)
                advance_review();
            else if (task)
                advance_child();
        }
    }

  private:
    const Problem& problem;
    StrongBranching branching;
    std::optional<LevelSearch::Task> task;
    std::optional<Review> review;
    std::vector<Evaluation> evaluations;
    std::vector<Node> children;  // the evaluations that are done
    Int upper = HUGE_TIME, bound = 0, next_start = 0, task_began = 0, plunged = 0;
    Int all_effort = 0;  // of all threads
    bool plunging = false;

    // A plunge follows the better child down to a leaf, which finds schedules long before the best bound would. With
    // one unit left it costs nothing, since every node must then be split.
    void give_back() {
        const Int spent = effort - task_began;
        const bool branched = task->split && task->split->region;
        const bool free = upper - bound == 1;
        const double allowed = static_cast<double>(effort) * PLUNGING * (plunging ? 2 : 1);
        plunging = task->split && (plunging || branched) && (free || static_cast<double>(plunged) < allowed);
        if (plunging && !free) plunged += spent;
        plunging = search->finish(*task, std::move(children), plunging, spent);
        task.reset();
        review.reset();
        children.clear();
        evaluations.clear();
    }

    Evaluation& evaluate(Node node, Master master) {
        return evaluations.emplace_back(problem, std::move(node), std::move(master), search->settings.patience);
    }

    void split() {
        task_began = effort;
        const Node& node = *task->claim;
        Master master(problem, node, upper);
        if (!node.evaluated) {
            evaluate(node, std::move(master));
            return;
        }
        master.lp.solve(SOLVE_EFFORT);
        if (node.slack > 0 && PeakSplit(node, Solution(master)).gain() < REPEAT_BEFORE_HALVING * node.slack) {
            evaluate(node, std::move(master));
            return;
        }
        task->split = branching.choose(node, master, upper, effort);
        effort += std::exchange(master.lp.effort, 0);
        if (!task->split) {
            round(node, master, true);
            plunging &= node.bound > bound;
            if (plunging) return children.push_back(node);  // it waits until it has the least bound
            if (!node.precise && !search->settings.rules.empty())
                task->split = Split{nullptr, node.high};  // one child is the node again, and the other is empty
        }
        if (!plunging && search->settings.refines && !(node.unpriced && task->split)) consider_review(node, master);
        if (!task->split) return;
        for (bool above : {false, true}) {
            Evaluation& child = evaluate(node.child(*task->split, above), master);
            child.master.enter(child.node, *task->split);
            effort += master.lp.cells() / 2 + 20 * length(master.members);
        }
    }

    // At a node that cannot be split, and whenever the stage's effort has grown by half.
    void consider_review(const Node& node, const Master& master) {
        const std::lock_guard lock(search->mutex);
        Stage& stage = *task->stage;
        const bool stuck = !task->split;
        stage.note(node.value);
        if (!stuck && stage.effort < stage.next_review) return;
        const double gap = static_cast<double>(upper) - node.value;
        const double seen = std::max(stage.progress(node.value), PeakSplit(node, Solution(master)).gain());
        const bool wide = gap > WIDE_GAP * static_cast<double>(upper) && search->effort > SETTLED_EFFORT;
        const bool far_short = wide && seen < LEAST_PROGRESS * gap;
        const bool still = stuck || far_short || (seen < STANDSTILL * gap && stage.nodes > MANY_NODES);
        const double progress = still ? 0 : std::max(seen, LEAST_PROGRESS * gap);
        if (progress > gap) return;
        if (!stuck) {
            stage.next_review = stage.effort * 3 / 2;
            stage.recall();
        }
        const double node_effort = static_cast<double>(stage.effort + 1) / static_cast<double>(stage.nodes + 1);
        const Review::Standing standing{gap, progress, node_effort, static_cast<double>(search->effort), stuck, wide};
        review.emplace(*search, task->stage, node, master, standing);
    }

    void advance_review() {
        if (!review->advance(effort)) return;
        const std::lock_guard lock(search->mutex);
        if (review->stage == search->stage && review->pricers != review->stage->pricers && task->claim->bound < upper)
            search->begin(review->pricers, review->seeds());
        review.reset();
    }

    // A MILP solver takes over each window that is left, and needs all of them priced well.
    Haste haste() const {
        Haste haste;
        haste.repeats = task->claim->evaluated && !task->split;
        if (search->settings.rules.empty()) return haste;
        haste.frontier = std::max(static_cast<double>(bound), task->claim->value);
        haste.run = all_effort;
        const double allowed = HASTY_NODE * static_cast<double>(all_effort + 1'000'000);
        haste.delay = static_cast<double>(effort - task_began) / allowed;
        return haste;
    }

    void advance_child() {
        Evaluation& evaluation = evaluations[children.size()];
        if (!evaluation.advance(upper, search->may_narrow(), haste(), effort)) return;
        children.push_back(evaluation.node);
        if (search->settings.rules.empty() && evaluation.best_round().prices)
            children.back().round = std::make_shared<const Round>(evaluation.best_round());
        const bool cheap = !evaluation.node.count(&Pricer::lacks_batches);
        if (evaluation.node.bound < upper && (cheap || effort >= next_start))
            round(evaluation.node, evaluation.master, effort >= next_start);
    }

    void round(const Node& node, const Master& master, bool as_start) {
        const Int before = effort;
        const Schedule schedule = rounded_schedule(problem, node, master, effort);
        if (const Int makespan = makespan_of(problem, schedule); makespan < upper) {
            best = schedule;
            upper = makespan;
        }
        if (!as_start) return;
        start = schedule;
        next_start = effort + std::max(START_EVERY, 10 * (effort - before));
    }
};

}  // namespace levels
