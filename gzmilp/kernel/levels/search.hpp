// What the threads of the level bound share: the present stage, and the best bound of all stages.
#pragma once

#include <mutex>

#include "method.hpp"
#include "stage.hpp"

namespace levels {

class LevelSearch {
  public:
    struct Settings {
        bool logs = false;  // for a certificate
        std::vector<PricerMaker> first_pricers, exact_pricers;
        std::vector<BranchingRule> rules;
        double first_steps = 0;      // that a round of pricing may take in the first stage
        Patience patience;           // at first
        bool always_shares = false;  // rows of the master, under job prices
        bool refines = false;        // whether later stages follow
    };
    // A node to split, with the split once that is decided.
    struct Task {
        std::shared_ptr<Stage> stage;
        Stage::Claim claim;
        std::optional<Split> split;
    };
    // A stage as a certificate needs it.
    struct Record {
        struct Recipe {
            const char* name;
            bool has_job_prices;
            std::vector<Int> numbers;
        };

        std::vector<Recipe> pricers;
        Int bound;
        std::shared_ptr<Logged> root;
    };

    const Problem problem;
    const Settings settings;
    std::mutex mutex;  // guards everything below
    Int upper = HUGE_TIME, bound = 0;
    Int effort = 0;      // of all stages
    Int proof_work = 0;  // for the checker, at most, of the stage that gave `bound`
    std::vector<Record> records;
    std::shared_ptr<Stage> stage;

    LevelSearch(Problem given, Settings chosen) : problem(std::move(given)), settings(std::move(chosen)) {}

    bool may_narrow() const { return *bytes < MOST_PRICER_BYTES; }

    void lower_upper(Int makespan) {
        if (makespan >= upper) return;
        upper = makespan;
        if (!stage) return;
        stage->prune(upper);
        note_bound();
    }

    State state() const {
        if (bound >= upper) return REFUTED;
        return unsuited || (stage && stage->exhausted()) ? UNDECIDED : PAUSED;
    }

    // Nothing if there is no node to work on just now.
    std::optional<Task> take(Int& spent) {
        if (!stage) prepare(spent);
        if (!stage || !stage->waiting()) return std::nullopt;
        return Task{stage, stage->claim(), std::nullopt};
    }

    // Puts the children in the place of the task's node; with no split, there is one child or the node is set aside.
    // With `plunge` the better child comes next; says whether it does.
    bool finish(const Task& task, std::vector<Node> children, bool plunge, Int spent) {
        bool plunges = false;
        const Node& node = *task.claim;
        effort += spent;
        if (task.stage == stage) {
            stage->effort += spent;
            stage->nodes += length(children);
            for (const Node& child : children) {
                if (child.step) stage->proof_work += child.step->work();
                if (!child.branched) stage->windows.note(child);
            }
            if (node.step && task.split) {
                if (!node.step->narrows) stage->proof_work -= node.step->work();
                node.step->split = *task.split;
                node.step->children = {children[0].step, children[1].step};
            }
            if (children.empty() && node.bound < upper) stage->aside.push_back(node);
            if (length(children) == 2 && children[0].value < children[1].value) std::swap(children[0], children[1]);
            for (Node& child : children) {
                if (child.bound >= upper) continue;
                plunges = plunge && &child == &children.back();
                stage->add(std::move(child), plunges);
            }
        }
        task.stage->release(task.claim);
        note_bound();
        return plunges;
    }

    // Starts again from the root.
    void begin(std::vector<PricerRef> pricers, const std::vector<Seed>& seeds) {
        Node root;
        root.high = upper - 1;
        root.basis = std::make_shared<const Basis>();
        for (int index = 0; index < length(problem.families); ++index) {
            const Family& family = problem.families[index];
            const Pair longest = family.batch_needs(family.longest);
            if (!problem.items) root.low = std::max({root.low, longest[0], longest[1]});
            if (family.max_batches < family.jobs) root.branches.push_back({Region{index}, -1, family.max_batches});
        }
        stage = std::make_shared<Stage>(std::move(pricers), std::move(root), seeds, settings.logs);
        stage->next_review = effort / 2;
        Record record{{}, 0, stage->root};
        for (const PricerRef& pricer : stage->pricers)
            record.pricers.push_back({pricer->name(), pricer->has_job_prices(), pricer->recipe()});
        records.push_back(std::move(record));
        note_bound();
    }

    // Whether the family can be priced exactly without rows of its own in the master.
    bool has_small_pricer(int index) const {
        const auto& makers = settings.exact_pricers;
        const bool allowed = std::find(makers.begin(), makers.end(), subset_pricer) != makers.end();
        return allowed && has_few_subsets({problem, index, exact_steps(), bytes});
    }

    PricerRef exact_pricer(int index, Int& spent) const {
        return make(settings.exact_pricers, index, exact_steps(), spent);
    }

  private:
    const std::shared_ptr<std::atomic<Int>> bytes = std::make_shared<std::atomic<Int>>(0);
    std::vector<PricerRef> prepared;
    bool unsuited = false;

    double exact_steps() const { return problem.items ? EXACT_ITEM_STEPS : EXACT_STEPS; }

    PricerRef make(const std::vector<PricerMaker>& makers, int index, double steps, Int& spent) const {
        for (PricerMaker maker : makers)
            if (PricerRef pricer = maker({problem, index, steps, bytes, settings.always_shares}, spent)) return pricer;
        return nullptr;
    }

    // One family at a time, so that a run can pause in between.
    void prepare(Int& spent) {
        const int families = length(problem.families);
        const double steps = settings.first_steps * (problem.items ? 10 : 1) / families;
        const PricerRef pricer = make(settings.first_pricers, length(prepared), steps, spent);
        unsuited = !pricer;
        if (pricer) prepared.push_back(pricer);
        if (length(prepared) == families) begin(std::move(prepared), {});
    }

    void note_bound() {
        records.back().bound = std::min(upper, stage->bound());
        if (records.back().bound <= bound) return;
        bound = records.back().bound;
        proof_work = stage->proof_work;
    }
};

}  // namespace levels
