// What the threads of the level bound share: its stages, and when one gives way to the next (models/levels.md,
// "Stages").
#pragma once

#include <mutex>

#include "excess.hpp"
#include "method.hpp"
#include "stage.hpp"

class LevelSearch {
  public:
    struct Settings {
        bool logs;  // for a certificate
        std::vector<PricerMaker> first_pricers, exact_pricers;
        std::vector<BranchingRule> rules;
    };
    // A node to split, with the split if that is decided.
    struct Task {
        std::shared_ptr<Stage> stage;
        Stage::Claim claim;
        std::optional<Split> split;
    };
    // A stage as a certificate needs it.
    struct Record {
        std::vector<std::pair<Pricer::Kind, Int>> pricers;
        Int cap, bound;
        std::shared_ptr<Logged> root;
    };

    const Problem problem;
    const Settings settings;
    std::mutex mutex;  // guards everything below
    Int upper = HUGE_TIME, bound = 0;
    std::vector<Record> records;
    std::shared_ptr<Stage> stage;

    LevelSearch(Problem given, Settings chosen) : problem(std::move(given)), settings(std::move(chosen)) {}

    bool may_narrow() const { return *bytes < 300'000'000; }

    void lower_upper(Int makespan) {
        if (makespan >= upper) return;
        upper = makespan;
        if (stage) stage->prune(upper), note_bound();
    }

    State state() const {
        if (bound >= upper) return REFUTED;
        return unsuited || (stage && stage->exhausted() && wishes.empty()) ? UNDECIDED : PAUSED;
    }

    // Nothing if there is no node to work on just now.
    std::optional<Task> take(Int& effort) {
        if (!stage) return prepare(effort), std::nullopt;
        // A relaxed solution that cannot be realised may have twins that can, so those are given a chance first.
        const bool blocked = stage->bound() < stage->working_bound() || length(stage->aside) > MOST_ASIDE ||
                             (!stage->aside.empty() && stage->splits > 2 * wished_at);
        if (!wishes.empty() && (wished_early || blocked)) {
            if (const auto claim = trims < MOST_TRIMS ? stage->claim_wide(stage->highest_peak()) : std::nullopt) {
                const Node& node = **claim;
                return ++trims,
                       Task{stage, *claim, Split{nullptr, (node.low + std::min(node.high, 2 * node.low + 1)) / 2}};
            }
            refine(effort);
        }
        return stage->waiting() ? std::optional(Task{stage, stage->claim(), std::nullopt}) : std::nullopt;
    }

    // Puts the children in the place of the task's node; with no split, there is one child or the node is set aside.
    // With `plunge` the better child comes next; says whether it does.
    bool finish(const Task& task, std::vector<Node> children, bool plunge) {
        bool plunges = false;
        const Node& node = *task.claim;
        if (task.stage == stage) {
            if (node.step && task.split)
                node.step->split = *task.split, node.step->children = {children[0].step, children[1].step};
            if (children.empty() && node.bound < upper) stage->aside.push_back(node);
            if (length(children) == 2 && children[0].value < children[1].value) std::swap(children[0], children[1]);
            for (Node& child : children)
                if (child.bound < upper) stage->add(std::move(child), plunges = plunge && &child == &children.back());
        }
        task.stage->release(task.claim);
        note_bound();
        return plunges;
    }

    // Asks for exact pricers for the families that account for most of the excess. Early in a stage, that must be worth
    // their rows.
    void wish(const Task& task, const std::vector<Excess>& found, double gap, bool early) {
        constexpr int EARLY_ROWS = 130;  // the master's time grows with about the cube of its rows
        constexpr int MOST_ROWS = 450;
        constexpr double GAP_A_ROW = 1.0 / 500;  // the share of the gap that a row must promise to close
        const int free_rows = problem.families.size() < 3 ? 45 : 0;  // so few families leave nothing else to branch on
        if (task.stage != stage || (!wishes.empty() && (wished_early || !early))) return;
        std::vector<Excess> wanted;
        int rows = 0;
        for (const PricerRef& pricer : stage->pricers) rows += length(pricer->demands()) - 1;
        double sum = 0;
        for (const Excess& excess : found) {
            const int more = length(problem.families[excess.family].rows);
            const bool hopeless = declined_at[excess.family] < stage->highest_peak() * 5 / 4;
            if (hopeless || rows + more > (early ? EARLY_ROWS : MOST_ROWS) || (early && excess.amount < sum / 30))
                continue;
            wanted.push_back(excess), rows += more, sum += excess.amount;
        }
        const double worth = GAP_A_ROW * std::max(0, rows - free_rows);
        if (wanted.empty() || (early && sum < worth * gap)) return;
        wishes = std::move(wanted), wished_at = stage->splits;
        wished_early = early, seeds = task.claim->basis;
    }

  private:
    static constexpr int MOST_ASIDE = 30;
    static constexpr int MOST_TRIMS = 6;  // of the highest window, since the next stage's tables grow with it
    static constexpr double FIRST_STEPS = 8e7, EXACT_STEPS = 2.4e7;  // for one round of pricing

    const std::shared_ptr<std::atomic<Int>> bytes = std::make_shared<std::atomic<Int>>(0);
    std::vector<PricerRef> prepared;
    std::vector<Excess> wishes;
    std::vector<Int> declined_at = std::vector<Int>(problem.families.size(), HUGE_TIME);
    std::shared_ptr<const Basis> seeds;
    bool unsuited = false, wished_early = false;
    int trims = 0;
    Int wished_at = 0;  // the stage's splits by then

    PricerRef make(const std::vector<PricerMaker>& makers, int index, Int cap, double steps, Int& effort) const {
        for (PricerMaker maker : makers)
            if (PricerRef pricer = maker({problem, index, cap, steps, settings.logs, bytes}, effort)) return pricer;
        return nullptr;
    }

    // One family at a time, so that a run can pause in between.
    void prepare(Int& effort) {
        const int families = length(problem.families);
        prepared.push_back(make(settings.first_pricers, length(prepared), upper - 1, FIRST_STEPS / families, effort));
        if ((unsuited = !prepared.back())) prepared.pop_back();
        if (length(prepared) == families) begin(std::move(prepared), upper - 1, {});
    }

    void begin(std::vector<PricerRef> pricers, Int cap, std::vector<ColumnRef> columns) {
        Int low = 0;
        for (const Family& family : problem.families)
            for (int side : {0, 1}) low = std::max(low, problem.items ? 0 : family.head[side] + family.longest[side]);
        stage = std::make_shared<Stage>(std::move(pricers), low, cap, std::move(columns), settings.logs);
        Record record{{}, cap, 0, stage->root};
        for (const PricerRef& pricer : stage->pricers) record.pricers.push_back({pricer->kind(), pricer->width()});
        records.push_back(std::move(record));
        trims = 0;
        note_bound();
    }

    void refine(Int& effort) {
        const Int highest = stage->highest_peak(), cap = problem.items ? upper - 1 : highest;
        std::vector<PricerRef> pricers = stage->pricers;
        std::vector<ColumnRef> columns;
        for (const Excess& excess : wishes) {
            const double steps = EXACT_STEPS / std::max(3, length(wishes));
            const PricerRef pricer = make(settings.exact_pricers, excess.family, cap, steps, effort);
            if (!pricer) declined_at[excess.family] = problem.items ? -1 : highest;
            if (!pricer) continue;
            pricers[excess.family] = pricer;
            for (const Plan& lots : excess.partitions)
                for (Column& column : pricer->columns(lots))
                    columns.push_back(std::make_shared<const Column>(std::move(column)));
        }
        wishes.clear();
        for (const ColumnRef& column : seeds->columns)
            if (pricers[column->family] == stage->pricers[column->family]) columns.push_back(column);
        if (pricers != stage->pricers) begin(std::move(pricers), cap, std::move(columns));
    }

    void note_bound() {
        records.back().bound = std::min(upper, stage->bound());
        bound = std::max(bound, records.back().bound);
    }
};
