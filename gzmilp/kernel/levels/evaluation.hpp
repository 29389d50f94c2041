// Bounds one node by generating columns and levels. It works in short steps, so that a run can pause.
#pragma once

#include <optional>
#include <utility>

#include "precision.hpp"

namespace levels {

class Evaluation {
  public:
    Node node;
    Master master;

    Evaluation(const Problem& given, Node child, Master program, Patience first_patience)
        : node(std::move(child)), master(std::move(program)), problem(&given), persistence(first_patience) {}

    // One step, for schedules below `makespan`. True once the node has its bound.
    bool advance(Int makespan, bool may_narrow, Haste present, Int& effort) {
        haste = present;
        upper = makespan;
        if (node.low > node.high) {
            node.bound = HUGE_TIME;
            if (node.step) node.step->bound = HUGE_TIME;
            return true;
        }
        const Int before = effort;
        if (phase == SOLVING) solve(effort);
        effort += std::exchange(master.lp.effort, 0);
        if (phase == SOLVING) guessing_effort += effort - before;
        if (phase == PRICING) price_some(effort);
        if (phase == CLOSING) close(may_narrow, effort);
        if (phase == NARROWING) narrow_some(effort);
        effort += std::exchange(master.lp.effort, 0);
        return phase == DONE;
    }

    const Round& best_round() const { return best; }

  private:
    enum Phase { SOLVING, PRICING, CLOSING, NARROWING, DONE };

    const Problem* problem;
    Phase phase = SOLVING;
    Int upper = HUGE_TIME;
    Int guessing_effort = 0;  // since the last round of pricing
    int rounds = 0, failures = 0, narrowed = 0;
    Haste haste;
    Precision precision;
    Persistence persistence;
    bool overdue = false;      // whether it stops only because it has taken long
    bool impatient = false;    // whether it has given up on a search for batches that more patience might end
    bool new_columns = false;  // whether the master will use some that it has got since it was solved
    bool hopeless = false;     // whether the master's value is above the target already
    Round current, best;
    std::vector<Column> found;
    std::optional<double> value_before_doubling, value_before_rows;

    double gap() const { return static_cast<double>(upper - 1) - master.value(); }

    // A round begins: solve the master, and add what is quickly found against its solution.
    void solve(Int& effort) {
        if (++rounds > MOST_ROUNDS || failures > MOST_FAILURES) {
            phase = CLOSING;
            return;
        }
        const Simplex::Status status = master.lp.solve(4 * STEP_EFFORT);
        const int rows = master.lp.rows();
        const bool worn =
            master.lp.pivots > WORN_PIVOTS + 3 * rows || length(master.members) > WORN_COLUMNS_A_ROW * rows + 100;
        if (status == Simplex::FAILED || worn) return rebuild(status != Simplex::FAILED);
        if (status == Simplex::UNFINISHED) return;

        new_columns = false;
        hopeless = gap() < -1e-3 * master.time_unit();
        const Solution solution(master);
        precision = Precision(node, master, solution, upper, haste);
        effort += 40 * length(solution.used) + 4 * length(master.members) + 1500;
        if (!hopeless && add_rows(solution)) return;

        const std::shared_ptr<const Prices> prices = present_prices(effort);
        if (!prices->weight) return rebuild(false);
        if (precision.must_be_halved) {
            phase = CLOSING;
            return;
        }
        guess(*prices, effort);
        if (guesses_do()) return;
        guessing_effort = 0;
        node.round_effort = 0;
        current = {prices, prices->constant, {}};
        phase = PRICING;
    }

    // Guesses go in if they are many, or for as long as they have cost little beside a round of pricing. They put
    // that round off only while they promise much, or have cost next to nothing.
    bool guesses_do() {
        const double spent = static_cast<double>(guessing_effort);
        const double round = static_cast<double>(node.round_effort);
        if (2 * length(found) <= length(node.pricers) && spent >= GUESSING_ROUNDS * round) return false;
        const double promise = add_columns();
        return new_columns && (hopeless || promise > precision.tolerance || spent < IDLE_GUESSING_ROUNDS * round);
    }

    std::shared_ptr<const Prices> present_prices(Int& effort) const {
        const auto prices = std::make_shared<Prices>(*problem, master.duals(node), node.branches, node.high);
        const double sharers = 1.0 + node.count(&Pricer::has_job_prices);
        const double allowed = hopeless ? -gap() / 2 : 2 * precision.tolerance;
        prices->target = upper - 1;
        prices->patience = persistence.patience;
        prices->tolerance = static_cast<Int>(std::min(0x1p57, allowed / sharers * static_cast<double>(prices->weight)));
        effort += 40 * (length(prices->potential[0].kinks()) + length(prices->potential[1].kinks())) + 3000;
        return prices;
    }

    void guess(const Prices& prices, Int& effort) {
        std::vector<std::vector<const Column*>> used(node.pricers.size());
        for (const auto& [column, variable] : master.members)
            if (master.lp.is_basic(variable)) used[column->family].push_back(column.get());
        for (int index = 0; index < length(used); ++index)
            node.pricers[index]->guess(prices, used[index], rounds + index, found, effort);
        effort += 150 * length(used);
    }

    void price_some(Int& effort) {
        for (const Int limit = effort + STEP_EFFORT; length(current.quotes) < length(node.pricers);) {
            if (effort > limit) return;
            const Int before = effort;
            current.quotes.push_back(node.pricers[current.quotes.size()]->price(*current.prices, found, effort));
            current.sum += current.quotes.back().cost;
            node.round_effort += effort - before;
        }
        const auto impossible = [](const Quote& quote) { return quote.cost == HUGE_TIME; };
        if (std::any_of(current.quotes.begin(), current.quotes.end(), impossible))
            current.sum = Wide{HUGE_TIME} * current.prices->weight;
        const bool refutes = current.margin(upper - 1) < 0;
        if (refutes || !best.prices || current.value() > best.value()) best = current;
        persistence.note(master.value() - best.value(), precision.tolerance);
        overdue = !refutes && precision.may_wait(best.value(), haste);
        phase = refutes || overdue || !go_on() ? CLOSING : SOLVING;
    }

    // After a round of pricing: changes the master if that may raise the bound, and says whether it did.
    bool go_on() {
        const double to_gain = master.value() - std::max(node.value, best.value());
        const bool converged =
            gap() > (precision.hurried ? 0 : -precision.tolerance) && to_gain < NEAR_ENOUGH * precision.tolerance;
        const auto hasty = [](const Quote& quote) { return quote.hasty; };
        const bool broken_off = std::any_of(current.quotes.begin(), current.quotes.end(), hasty);
        const bool idles = broken_off && persistence.idles() && !node.precise;
        if (!converged && !idles) {
            add_columns();
            if (new_columns || add_rows(Solution(master))) return true;
        }
        found.clear();
        if (!converged && broken_off && persistence.grow(node, haste)) return true;
        impatient = !converged && broken_off && !haste.repeats;
        return !precision.hurried && (add_job_rows() || double_bands());
    }

    // More jobs get prices of their own for as long as that has lately been seen to pay, and all of them in the end.
    bool add_job_rows() {
        if (value_before_rows) node.row_gain = (master.value() - *value_before_rows) / std::max(1.0, gap());
        value_before_rows.reset();
        const double size = master.lp.rows() / USUAL_MASTER;
        const double wanted =
            std::max(ROWS_GAIN * size * size, ROWS_WINDOW * precision.window_loss / std::max(1.0, gap()));
        if (!node.precise && node.row_gain < wanted) return false;
        const std::vector<PricerRef> old = node.pricers;  // the master has their rows until it is rebuilt
        for (int index = 0; index < length(old); ++index) {
            if (old[index]->cover().complete()) continue;
            node.pricers[index] =
                old[index]->with_more_rows(node.precise ? std::vector<double>{} : master.taken(index));
        }
        if (node.pricers == old) return false;
        value_before_rows = master.value();
        persistence.forget();
        rebuild(true);
        return true;
    }

    // Bands are halved in width while the master is small, and for as long as that has lately been seen to pay.
    bool double_bands() {
        if (value_before_doubling) node.band_gain = master.value() - *value_before_doubling;
        value_before_doubling.reset();
        const bool pays = node.band_gain >= std::max(BANDS_GAIN * gap(), 0.3 * precision.window_loss);
        const bool cheap =
            master.tight_levels() < FEW_LEVELS && (precision.window_loss < 0.1 * gap() || !node.branches.empty());
        if (band_width() == 1 || !(pays || cheap)) return false;
        value_before_doubling = master.value();
        node.bands *= 2;
        return add_rows(Solution(master)) || double_bands();
    }

    // 1 stands for single levels. Under job prices each level makes a box of its own, so a band would save nothing.
    Int band_width() const {
        if (node.precise || node.bands > MOST_BANDS || node.count(&Pricer::has_job_prices)) return 1;
        Int width = 1;
        while (width * node.bands < node.low) width *= 2;
        return width;
    }

    // A fresh tableau sheds unused rows and columns, and rounding errors.
    void rebuild(bool sound) {
        Basis basis = *master.basis();
        if (!sound) {
            basis.basic = 0;
            ++failures;
        }
        node.basis = std::make_shared<const Basis>(std::move(basis));
        const Int effort = master.lp.effort;
        master = Master(*problem, node, upper);
        master.lp.effort += effort;
    }

    bool add_rows(const Solution& solution) {
        std::vector<Breach> broken = solution.breaches(node.low, band_width(), precision.tolerance);
        broken.resize(master.level_count() < MOST_LEVELS ? std::min(length(broken), LEVELS_A_ROUND) : 0);
        add_fewest(solution.used);
        const bool branches = master.add_broken_branches(node);
        for (const Breach& breach : broken) master.add_level(breach.level);
        master.lp.effort += 10 * length(solution.used) + (band_width() > 1 ? 400 * node.bands : 0);
        return branches || !broken.empty();
    }

    // Single batches can be mixed in fewer than whole ones could. A branch that every schedule keeps forbids that.
    void add_fewest(const std::vector<Master::Used>& used) {
        std::vector<double> batches(node.pricers.size());
        for (const Master::Used& batch : used) batches[batch.family] += batch.share;
        for (int index = 0; index < length(batches); ++index) {
            const Family& family = problem->families[index];
            const bool by_jobs = node.pricers[index]->has_job_prices();
            const Int fewest = by_jobs ? family.fewest_batches(node.high) : family.fewest_batches();
            const auto implies = [&](const Branch& branch) {
                return branch.region.family == index && branch.sign > 0 && branch.count >= fewest;
            };
            if (fewest == 1 || batches[index] > static_cast<double>(fewest) - 1e-3) continue;
            if (std::any_of(node.branches.begin(), node.branches.end(), implies)) continue;
            node.branches.push_back({Region{index}, 1, fewest});
            if (node.step) node.step->counted.push_back(index);
        }
    }

    // Returns what those found promise, by their reduced costs.
    double add_columns() {
        double promise = 0;
        for (Column& column : found) {
            const int variable = master.add_column(std::make_shared<const Column>(std::move(column)));
            promise -= std::min(0.0, master.lp.reduced_cost(variable));
            new_columns |= master.lp.reduced_cost(variable) < -2e-7;
        }
        found.clear();
        return promise * master.time_unit();
    }

    Wide margin() const { return best.margin(upper - 1); }

    void close(bool may_narrow, Int& effort) {
        phase = DONE;
        node.evaluated = true;
        node.basis = master.basis();
        effort += 60 * length(master.members);
        node.unpriced = !best.prices && !failures && rounds <= MOST_ROUNDS;
        node.slack = 0;
        if (!best.prices) return;
        const double to_gain = master.value() - std::max(node.value, best.value());
        const double slack = std::max(to_gain / NEAR_ENOUGH, std::min(precision.breach, precision.tolerance));
        if ((precision.hurried || overdue || impatient) && slack > NOTABLE_SLACK * precision.usual_tolerance)
            node.slack = slack;
        if (overdue && hopeless) node.slack = 1e300;
        const Int weight = best.prices->weight;
        const Int bound = static_cast<Int>(std::clamp<Wide>((best.sum + weight - 1) / weight, 0, HUGE_TIME));
        if (haste.repeats && bound < node.bound) return;  // a certificate has room for one set of weights at a node
        node.bound = std::max(node.bound, bound);
        node.value = std::max(node.value, best.value());
        if (node.step) {
            node.step->bound = bound;
            node.step->duals = best.prices->duals;
            node.step->quotes = best.quotes;
            node.step->duals.rows.clear();
        }

        // Narrowing costs two rounds, so it waits until the margin has shrunk and the window will not be halved.
        if (!may_narrow || node.slack > 0 || node.bound >= upper || margin() > HUGE_TIME / 4) return;
        const double lead = (node.value - haste.frontier) / (static_cast<double>(upper) - haste.frontier);
        if (haste.delay >= 1 && lead > NARROWED_WITHIN) return;
        const double size = best.prices->share(static_cast<Int>(margin()));
        if (size > NARROW_AGAIN * node.narrowed_margin ||
            (!node.is_narrow() && ALL_HALVINGS * precision.window_loss > size))
            return;
        node.narrowed_margin = size;
        phase = NARROWING;
    }

    void narrow_some(Int& effort) {
        for (const Int limit = effort + STEP_EFFORT; narrowed < length(node.pricers) && node.bound < upper;
             ++narrowed) {
            if (effort > limit) return;
            PricerRef smaller = node.pricers[narrowed]->narrowed(*best.prices, static_cast<Int>(margin()), effort);
            if (!smaller) continue;
            node.pricers[narrowed] = std::move(smaller);
            if (node.step) node.step->narrows = true;
        }
        phase = DONE;
    }
};

}  // namespace levels
