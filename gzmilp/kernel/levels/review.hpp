// Weighs better pricers against further branching, and makes them if they promise more (models/levels.md, "Stages").
// It takes one family at a time, so that a run can pause.
#pragma once

#include "excess.hpp"
#include "search.hpp"

namespace levels {

class Review {
  public:
    struct Standing {
        double gap;          // that is left
        double progress;     // of the bound, each time that the stage's effort doubles; 0 if it stands still
        double node_effort;  // for one node of the stage
        double effort;       // of all stages
        bool stuck;          // whether the node cannot be split
        bool wide;           // whether the gap is far more than is usually left
    };

    const std::shared_ptr<Stage> stage;
    std::vector<PricerRef> pricers;  // of the next stage, unless they stay the same

    Review(const LevelSearch& shared, std::shared_ptr<Stage> reviewed, const Node& node, const Master& solved,
           Standing state)
        : stage(std::move(reviewed)),
          pricers(stage->pricers),
          search(shared),
          problem(shared.problem),
          master(solved),
          prices(problem, solved.duals(node), node.branches, node.high),
          standing(state),
          peak_price(share_of_peak(node, solved)),
          columns(node.basis->columns),
          node_pricers(node.pricers) {}

    // True once it has ended.
    bool advance(Int& effort) {
        if (!prices.weight) return true;
        if (assessed < length(pricers)) {
            assess(assessed++, effort);
            return false;
        }
        if (total(&Finding::excess) < price_of(1)) return true;
        if (tried < length(findings)) {
            try_finer(findings[tried++], effort);
            if (tried == length(findings)) decide();
            return false;
        }
        if (replaced < length(findings)) {
            replace(findings[replaced++], effort);
            return false;
        }
        if (pricers != stage->pricers) keep_job_rows();
        return true;
    }

    // For the next stage. New job prices take long to settle, so they start with few windows, whose halves then inherit
    // the columns. The caller holds the search's lock.
    std::vector<Seed> seeds() const {
        const double bound = static_cast<double>(search.bound);
        const double gap = static_cast<double>(search.upper - search.bound);
        const auto needs_rows = [&](const ColumnRef& column) { return pricers[column->family]->has_job_prices(); };
        if (std::none_of(real_columns.begin(), real_columns.end(), needs_rows)) {
            std::vector<Seed> warm = stage->windows.reaching(bound - WARM_WINDOWS * gap);
            for (Seed& seed : warm) seed.basis = carried(*seed.basis);
            return warm;
        }
        const auto cold = carried({{}, {}, {}, columns, 0});
        const auto [low, high] = stage->peaks_within(bound + KEPT_WINDOWS * gap);
        return {{0, cold}, {low, cold}, {high + 1, cold}};
    }

  private:
    // Of one relaxed family. The amounts are in time.
    struct Finding {
        Excess real;
        double excess;
        int rows;  // that an exact pricer would add to the master
        PricerRef finer = nullptr;
        double gain = 0;         // of the finer pricer
        double more_effort = 0;  // that it takes
        double rest = 0;         // what only an exact pricer gains
        bool to_be_exact = false;
    };
    // The finer pricers or not, and exact ones for the first few findings.
    struct Choice {
        bool finer = false;
        int exact = 0;
        double promise = 0;
    };

    const LevelSearch& search;
    const Problem& problem;
    const Master master;
    const Prices prices;
    const Standing standing;
    const double peak_price;
    const std::vector<ColumnRef> columns;
    const std::vector<PricerRef> node_pricers;
    std::vector<ColumnRef> real_columns;  // of the families that become exact
    std::vector<Finding> findings;
    int assessed = 0, tried = 0, replaced = 0;

    // The batches that reach the cap share the price of raising it.
    static double share_of_peak(const Node& node, const Master& master) {
        double tall = 1;
        for (const Master::Used& batch : master.support())
            if (batch.arc.tall > node.high - node.high / 16) tall += batch.share;
        return 0.5 / tall;
    }

    double total(double Finding::* amount) const {
        double sum = 0;
        for (const Finding& finding : findings) sum += finding.*amount;
        return sum;
    }

    void assess(int index, Int& effort) {
        effort += length(master.members);
        if (pricers[index]->exact()) return;
        const int all_rows = length(problem.families[index].rows);
        const int rows = search.has_small_pricer(index) ? 0 : Cover::usual_rows(problem.families[index]);
        const Int budget = may_get_rows(index, rows) ? IMPROVING_A_ROW * all_rows : 0;
        Excess real = excess_of(problem, *pricers[index], index, master, prices, peak_price, budget, effort);
        const double amount = real.amount;
        findings.push_back({std::move(real), amount, rows});
    }

    // If not, looking for its real batches would be wasted.
    bool may_get_rows(int index, int rows) const {
        if (standing.stuck) return true;
        if (!affordable(slowdown(rows, 0))) return false;
        return standing.progress == 0 || least_promise(rows, batches_of(index)) < standing.gap;
    }

    double batches_of(int index) const {
        double sum = 0;
        for (const auto& [column, variable] : master.members)
            if (column->family == index) sum += master.lp.value(variable) * length(column->arcs);
        return std::max(1.0, sum);
    }

    void try_finer(Finding& finding, Int& effort) const {
        const Pricer& pricer = *pricers[finding.real.family];
        const double steps = ROUND_SHARE * standing.effort / length(findings);
        finding.finer = pricer.finer(prices, FINE_ENOUGH * standing.gap, steps, effort);
        if (finding.finer) {
            std::vector<Column> unused;
            Int present_effort = 0;
            Int finer_effort = 0;
            const Quote before = pricer.price(prices, unused, present_effort);
            const Quote after = finding.finer->price(prices, unused, finer_effort);
            effort += present_effort + finer_effort;
            double rise = static_cast<double>(after.cost - before.cost) / static_cast<double>(prices.weight);
            // A leap above the real batches' excess comes from the cap, and the next window makes up for it.
            if (!finding.real.partitions.empty() && rise > LEAP * finding.excess) rise = LEAP_COUNTS * finding.excess;
            finding.gain = GAIN_GROWS * std::clamp(rise, 0.0, standing.gap);
            finding.more_effort = static_cast<double>(std::max<Int>(0, finer_effort - present_effort));
        }
        if (!finding.real.partitions.empty())
            finding.rest = EXCESS_SHRINKS * std::max(0.0, finding.excess - finding.gain);
    }

    // What the bound loses if the search starts again, with nodes that take this many times as long.
    double price_of(double slowdown) const {
        return standing.progress * (RESTART_LOSS + DOUBLING_LOSS * std::log2(slowdown));
    }

    // With so many more rows in the master, whose time grows with their cube, and so much more for a round of pricing.
    double slowdown(int rows, double pricing) const {
        const double before = master.lp.rows(), after = before + rows;
        const double more = CUBE_EFFORT * (after * after * after - before * before * before) + ROUNDS_A_NODE * pricing;
        return 1 + more / standing.node_effort;
    }

    bool affordable(double slower) const { return slower * standing.node_effort < NODE_SHARE * standing.effort; }

    void decide() {
        const auto dearer = [](const Finding& p, const Finding& q) {
            return p.rest / (p.rows + 1) > q.rest / (q.rows + 1);
        };
        std::stable_sort(findings.begin(), findings.end(), dearer);
        if (standing.progress == 0) return decide_at_standstill();
        const Choice coarse = best_choice(false), fine = best_choice(true);
        Choice chosen = fine.promise > coarse.promise ? fine : coarse;
        if (chosen.finer && total(&Finding::gain) > FINER_FIRST * total(&Finding::rest)) chosen.exact = 0;
        for (int place = 0; place < length(findings); ++place) {
            findings[place].to_be_exact = place < chosen.exact;
            if (!chosen.finer) findings[place].finer = nullptr;
        }
    }

    // Job prices are slow to settle, and the more so the more rows share a batch.
    double least_promise(int rows, double batches) const {
        return GAP_A_ROW * standing.gap * rows * (1 + rows / batches);
    }

    double least_promise(const Finding& finding) const {
        const std::vector<Schedule>& partitions = finding.real.partitions;
        return least_promise(finding.rows, partitions.empty() ? 1 : length(partitions[0]));
    }

    Choice best_choice(bool finer) const {
        Choice best;
        double gain = finer ? total(&Finding::gain) : 0, pricing = finer ? total(&Finding::more_effort) : 0;
        int rows = 0;
        for (int exact = 0;; ++exact) {
            const double slower = slowdown(rows, pricing), promise = std::min(gain, standing.gap) - price_of(slower);
            if (promise > best.promise && affordable(slower)) best = {finer, exact, promise};
            if (exact == length(findings)) return best;
            const Finding& next = findings[exact];
            if (next.rest <= least_promise(next)) return best;
            gain += next.rest + (finer ? 0 : next.gain);
            pricing -= finer ? next.more_effort : 0;
            pricing += next.rows ? JOB_PRICING * length(problem.families[next.real.family].rows) : 0;
            rows += next.rows;
        }
    }

    // There is nothing to lose: finer pricers, and unless those help clearly, exact ones for the families in doubt.
    // Where the weights blame none of them, the worst fits go first, and a stage gets about twice the rows of the last.
    void decide_at_standstill() {
        const bool blind = total(&Finding::rest) < BLAME * standing.gap;
        const auto fits_worse = [](const Finding& p, const Finding& q) { return p.real.misfit > q.real.misfit; };
        if (blind) std::stable_sort(findings.begin(), findings.end(), fits_worse);
        const double to_explain = standing.wide ? standing.gap : std::min(standing.gap, total(&Finding::excess));
        const bool finer_helps = total(&Finding::gain) > 0.75 * to_explain;
        int rows = 0;
        for (Finding& finding : findings) {
            const bool enough = blind && rows > job_rows();
            const bool minor =
                finer_helps || enough || (rows > 0 && finding.rest < LEAST_SHARE_OF_REST * total(&Finding::rest));
            if (!finding.real.doubtful || finding.real.partitions.empty() || (finding.rows > 0 && minor)) continue;
            const bool granted = standing.stuck && master.lp.rows() + rows + finding.rows <= STUCK_ROWS;
            if (!granted && !affordable(slowdown(rows + finding.rows, 0))) continue;
            finding.to_be_exact = true;
            rows += finding.rows;
        }
    }

    // Those that the stage's master has for job prices.
    int job_rows() const {
        int rows = 0;
        for (const PricerRef& pricer : stage->pricers) rows += length(pricer->cover().demands) - 1;
        return rows;
    }

    void replace(const Finding& finding, Int& effort) {
        const int index = finding.real.family;
        const PricerRef exact = finding.to_be_exact ? search.exact_pricer(index, effort) : nullptr;
        if (finding.finer) pricers[index] = finding.finer;
        if (!exact) return;
        pricers[index] = exact;
        for (const Schedule& batches : finding.real.partitions)
            for (Column& column : exact->columns(batches))
                real_columns.push_back(std::make_shared<const Column>(std::move(column)));
    }

    // The rows that have been seen to pay.
    void keep_job_rows() {
        for (int index = 0; index < length(pricers); ++index)
            if (node_pricers[index]->has_job_prices()) pricers[index] = node_pricers[index];
    }

    // With the columns of the new pricers, and without the branches.
    std::shared_ptr<const Basis> carried(const Basis& old) const {
        Basis basis{old.levels, old.loose, {}, {}, 0};
        for (int place = 0; place < length(old.columns); ++place) {
            const ColumnRef& column = old.columns[place];
            const PricerRef& now = pricers[column->family];
            const PricerRef& before = stage->pricers[column->family];
            if (now == before || before->has_job_prices())
                basis.columns.push_back(column);
            else if (!now->exact())
                basis.columns.push_back(std::make_shared<const Column>(now->adopted(*column)));
            if (place < old.basic) basis.basic = length(basis.columns);
        }
        basis.columns.insert(basis.columns.end(), real_columns.begin(), real_columns.end());
        return std::make_shared<const Basis>(std::move(basis));
    }
};

}  // namespace levels
