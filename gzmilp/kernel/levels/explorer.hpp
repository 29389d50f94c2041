// One thread's work on the level bound: take a node, split it, bound its children, and give them back.
#pragma once

#include "branching/strong.hpp"
#include "evaluation.hpp"
#include "rounding.hpp"
#include "search.hpp"

class Explorer {
  public:
    const std::shared_ptr<LevelSearch> search;
    Int effort = 0;
    Plan best;   // if this thread has found one below the makespan that it was told of
    Plan start;  // for the local search, now and then

    explicit Explorer(std::shared_ptr<LevelSearch> shared)
        : search(std::move(shared)), problem(search->problem), branching(problem, search->settings.rules) {}

    // Works for about `budget` on the plans below `makespan`.
    void run(Int makespan, Int budget) {
        best.clear(), start.clear();
        upper = makespan;
        for (const Int limit = effort + budget; effort < limit; effort += 200) {
            std::unique_lock lock(search->mutex);
            search->lower_upper(upper);
            upper = search->upper;
            if (task && (task->stage != search->stage || length(children) == length(evaluations))) {
                // A plunge follows the better child down to a leaf, which finds plans long before the best bound would.
                plunging = task->split && (plunging || (task->split->region && plunged < effort * PLUNGING));
                if (plunging) plunged += effort - task_began;
                plunging = search->finish(*task, std::move(children), plunging);
                task.reset(), children.clear(), evaluations.clear();
            }
            if (search->state() != PAUSED) return;
            const bool begins = !task;
            if (begins && !(task = search->take(effort)) && search->stage) return;  // other threads hold every node
            lock.unlock();
            if (begins) task_began = effort;
            if (task) begins ? split() : advance();
        }
    }

  private:
    static constexpr Int START_EVERY = 4'000'000;  // about one short cycle of the local search
    static constexpr double PLUNGING = 0.1;        // of the effort; a plunge does nothing for the bound

    const Problem& problem;
    StrongBranching branching;
    std::optional<LevelSearch::Task> task;
    std::vector<Evaluation> evaluations;
    std::vector<Node> children;  // the evaluations that are done
    Int upper = HUGE_TIME, next_start = 0, task_began = 0, plunged = 0;
    bool plunging = false;

    void split() {
        const Node& node = *task->claim;
        Master master(problem, node, upper);
        if (!node.evaluated) return evaluations.emplace_back(problem, node, std::move(master)), void();
        master.lp.solve(100'000'000);
        if (!task->split) task->split = branching.choose(node, master, upper, effort);
        if (!task->split || task->split->region || node.is_narrow()) consider_refining(master);
        effort += std::exchange(master.lp.effort, 0);
        if (!task->split) {
            round(node, master, true);
            if (node.precise || search->settings.rules.empty()) return;
            task->split = Split{nullptr, node.high};  // one child is the node again, and the other is empty
        }
        for (bool above : {false, true}) {
            Evaluation& child = evaluations.emplace_back(problem, node.child(*task->split, above), master);
            child.master.enter(child.node, *task->split);
            effort += master.lp.cells() / 2 + 20 * length(master.members);
        }
    }

    void advance() {
        Evaluation& evaluation = evaluations[children.size()];
        if (!evaluation.advance(upper, search->may_narrow(), effort)) return;
        children.push_back(evaluation.node);
        const auto& pricers = evaluation.node.pricers;
        const bool cheap =
            std::none_of(pricers.begin(), pricers.end(), [](auto& p) { return p->kind() == Pricer::CHAIN; });
        if (evaluation.node.bound < upper && (cheap || effort >= next_start))
            round(evaluation.node, evaluation.master, effort >= next_start);
    }

    void round(const Node& node, const Master& master, bool as_start) {
        const Plan plan = rounded_plan(problem, node, master, effort);
        if (const Int makespan = makespan_of(problem, plan); makespan < upper) best = plan, upper = makespan;
        if (as_start) start = plan, next_start = effort + START_EVERY;
    }

    // At a node that cannot be split, at the first branch, and after 1, 2, 4, ... splits of narrow windows.
    void consider_refining(const Master& master) {
        Stage& stage = *task->stage;
        std::unique_lock lock(search->mutex);
        if (!stage.branched)
            stage.gap =
                static_cast<double>(upper) - std::max(task->claim->value, static_cast<double>(search->bound - 1));
        const bool first_branch = task->split && task->split->region && !std::exchange(stage.branched, true);
        const Int earlier = stage.splits++;
        if (task->split && (earlier & (earlier + 1)) && !first_branch) return;
        const double gap = stage.gap;
        lock.unlock();
        const std::vector<Excess> found = excesses(problem, *task->claim, master, !task->split, effort);
        lock.lock();
        search->wish(*task, found, gap, task->split.has_value());
    }
};
