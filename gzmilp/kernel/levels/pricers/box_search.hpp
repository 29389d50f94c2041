// Bounds the reduced costs in one box by multipliers, and finds the batches below a limit (models/levels.md, "Boxes").
// A batch's reduced cost is its cost less its jobs' prices.
#pragma once

#include <optional>
#include <utility>

#include "flips.hpp"
#include "multipliers.hpp"

namespace levels {

class BoxSearch {
  public:
    Int limit = 0;            // a visit may lower it
    Int bound = 0;            // on the box's reduced costs; -HUGE_TIME if there is none
    Int proved = 0;           // if `each` was broken off: no batch that it has not visited lies below this
    std::vector<Int> counts;  // of each row, in the batch that is visited
    Int effort = 0;

    BoxSearch(const Family& given, int which, const Prices& weights, const std::vector<Int>& job_prices)
        : counts(given.rows.size()),
          family(given),
          index(which),
          prices(weights),
          earns(job_prices),
          tariff(given, which, weights),
          ranges(given.rows.size()),
          fitting(given.rows.size()),
          costs(given.rows.size()) {}

    void open(const BatchBox& next, Int first_limit) {
        box = &next;
        limit = first_limit;
        for (int row = 0; row < length(ranges); ++row) ranges[row] = {0, family.rows[row].count};
        relax();
    }

    // Visits the reduced costs of a few batches: the best fractional one, with its fractional rows rounded either way.
    template <class Visit>
    void each_rounding(Visit visit) {
        const std::vector<double> amounts = program.solution();
        std::vector<int> fractional;
        for (int row = 0; row < length(counts); ++row) {
            const double most = static_cast<double>(fitting[row]);
            const double amount = std::fmin(std::fmax(amounts[FORMS + row], 0), most);
            counts[row] = static_cast<Int>(amount);
            if (static_cast<double>(counts[row]) < amount) fractional.push_back(row);
            counts[row] += ranges[row][0];
        }
        effort += 8 * length(amounts);
        for (int choice = 0; choice < 1 << length(fractional); ++choice) {
            for (int k = 0; k < length(fractional); ++k) counts[fractional[k]] += choice >> k & 1;
            consider(present_forms(), visit);
            for (int k = 0; k < length(fractional); ++k) counts[fractional[k]] -= choice >> k & 1;
            effort += 2 * length(counts);
        }
    }

    // Visits those of all the box's batches below the limit, some more than once. False if the nodes ran out first.
    template <class Visit>
    bool each(Int& nodes, Visit visit) {
        proved = bound;
        if (bound >= limit) return true;
        if (bound == -HUGE_TIME) return false;
        set_budget(limit - bound);
        for (int row = 0; row < length(counts); ++row)
            counts[row] = ranges[row][0] + (costs[row] < 0 ? fitting[row] : 0);
        flips.load(affordable_flips());
        const Forms first = present_forms();
        const auto look = [&](const Forms& forms) { consider(forms, visit); };
        const auto search = [&](Int most) {
            const Int allowed = std::max<Int>(0, std::min(nodes, most));
            flips.nodes = allowed;
            flips.each(first, counts, look);
            effort += 8 * (allowed - flips.nodes);
            nodes -= allowed - flips.nodes;
            return flips.nodes > 0;
        };
        if (search(prices.patience.plain_nodes) || bound >= limit) return true;
        if (nodes <= 0) return false;
        if (const std::optional<Share> cut = long_fraction(); cut && pays(*cut, nodes))
            return each_half(*cut, nodes, visit);

        proved = bound + tabulate(first);
        return search(nodes);
    }

  private:
    const Family& family;
    const int index;
    const Prices& prices;
    const std::vector<Int>& earns;
    const Tariff tariff;
    std::vector<Pair> ranges;  // of the jobs of each row, in the part of the box that is searched
    std::vector<Int> fitting;  // the most that a batch there can hold on top of the least
    Pair head{};               // the needs of those least jobs
    Int head_jobs = 0;
    int splits = 0;  // that have led to that part
    const BatchBox* box = nullptr;
    int loaded = -1;  // the side and the kind of box that `program` is made for
    TinyProgram program;
    Forms factors{};
    std::vector<Wide> costs;  // of one job of each row, under the multipliers
    Flips flips;

    static Wide dot(const Forms& p, const Forms& q) {
        Wide sum = 0;
        for (int form = 0; form < FORMS; ++form) sum += Wide{p[form]} * q[form];
        return sum;
    }

    static TinyProgram::Vector unit(int form) {
        TinyProgram::Vector weights{};
        weights[form] = -1;
        return weights;
    }

    // Finds multipliers and a bound for the present ranges.
    void relax() {
        bound = HUGE_TIME;
        if (!count_fitting()) return;
        choose_factors();
        bound = static_cast<Int>(std::clamp<Wide>(least_reduced_cost(), -HUGE_TIME, HUGE_TIME));
    }

    // Without this, a part of a long job would stand in a box of short batches. False if not even the least jobs fit.
    bool count_fitting() {
        head = family.head;
        head_jobs = 0;
        for (int row = 0; row < length(ranges); ++row) {
            for (int machine : {0, 1}) head[machine] += ranges[row][0] * family.rows[row].time[machine];
            head_jobs += ranges[row][0];
        }
        const Pair most = box->needs_of({box->most(NEED), box->most(TOP), box->most(THIRD), 0});
        for (int row = 0; row < length(fitting); ++row) {
            const Pair& time = family.rows[row].time;
            fitting[row] = ranges[row][1] - ranges[row][0];
            for (int machine : {0, 1}) {
                const Int room = std::max<Int>(0, most[machine] - head[machine]);
                if (time[machine] * fitting[row] > room) fitting[row] = room / time[machine];
            }
        }
        effort += 3 * length(fitting);
        return head_jobs == 0 || (head[0] <= most[0] && head[1] <= most[1]);
    }

    // The longest job of which the best fractional batch holds a part, with the whole number that it holds, if that job
    // takes a good share of the batch. No multipliers can then be right both with it and without it.
    std::optional<Share> long_fraction() const {
        const std::vector<double> amounts = program.solution();
        std::optional<Share> found;
        if (splits >= MOST_SPLITS) return found;
        double longest = LONG_JOB * static_cast<double>(box->most(NEED) + box->most(TOP));
        const bool forced = prices.patience.plain_nodes == 0;
        if (!forced) longest = std::max(longest, OUTSTANDING_JOB * median_size());
        for (int row = 0; row < length(fitting); ++row) {
            const double amount = amounts[FORMS + row];
            const double size = static_cast<double>(family.rows[row].time[0] + family.rows[row].time[1]);
            const bool within = amount > 0 && amount < static_cast<double>(fitting[row]);
            if (!within || size <= longest || std::abs(amount - std::round(amount)) < 1e-3) continue;
            longest = size;
            found = Share{row, ranges[row][0] + static_cast<Int>(amount)};
        }
        return found;
    }

    double median_size() const {
        std::vector<Int> sizes;
        for (const Row& row : family.rows) sizes.push_back(row.time[0] + row.time[1]);
        const auto middle = sizes.begin() + (length(sizes) - 1) / 2;
        std::nth_element(sizes.begin(), middle, sizes.end());
        return static_cast<double>(*middle);
    }

    std::array<Pair, 2> halves(const Share& cut) const {
        return {Pair{cut.count + 1, ranges[cut.row][1]}, Pair{ranges[cut.row][0], cut.count}};
    }

    // Whether the halves have clearly less left to search. They have not where other long jobs can stand in.
    bool pays(const Share& cut, Int& nodes) {
        const Int before = effort;
        const Pair whole = ranges[cut.row];
        const double budget = static_cast<double>(limit - bound);
        const Forms own_factors = factors;
        double left = 0;
        for (const Pair& half : halves(cut)) {
            ranges[cut.row] = half;
            relax();
            left += static_cast<double>(std::max<Int>(0, limit - bound));
        }
        ranges[cut.row] = whole;
        count_fitting();
        factors = own_factors;
        bound = static_cast<Int>(least_reduced_cost());
        nodes -= (effort - before) / 8;
        return left < PAYING_SPLIT * budget;
    }

    // Searches the batches with at most so many jobs of the row, and those with more, each with its own multipliers.
    template <class Visit>
    bool each_half(const Share& cut, Int& nodes, Visit& visit) {
        const Pair whole = ranges[cut.row];
        const Int whole_bound = bound;
        bool complete = true;
        Int least = HUGE_TIME;
        ++splits;
        for (const Pair& half : halves(cut)) {
            const Int before = effort;
            ranges[cut.row] = half;
            relax();
            if (bound < limit) each_rounding(visit);
            nodes -= (effort - before) / 8;
            if (each(nodes, visit)) continue;
            complete = false;
            least = std::min(least, proved);
        }
        --splits;
        ranges[cut.row] = whole;
        proved = std::max(whole_bound, std::min(least, limit));
        return complete;
    }

    void load_rows() {
        loaded = 2 * box->side + box->sunk;
        program = {};
        for (int form = 0; form < FORMS; ++form) program.variables.push_back({unit(form), 0, 0});
        for (int row = 0; row < length(earns); ++row) {
            const auto& [time, count] = family.rows[row];
            const Forms forms = box->forms_of(time, 1);
            TinyProgram::Variable variable{{}, -static_cast<double>(earns[row]), static_cast<double>(count)};
            std::copy(forms.begin(), forms.end(), variable.weights.begin());
            program.variables.push_back(variable);
        }
    }

    // Those of the best fractional batch. Each stretch between two corners of a form is a variable.
    void choose_factors() {
        if (loaded != 2 * box->side + box->sunk) load_rows();
        program.cut_back(FORMS + length(earns));
        for (int row = 0; row < length(earns); ++row)
            program.variables[FORMS + row].most = static_cast<double>(fitting[row]);
        const Forms heads = box->forms_of(head, head_jobs);
        const Int rounding = 2 * (prices.cap + family.total[0] + family.total[1]);
        double enough = static_cast<double>(limit - box->base + head_price() + rounding);
        for (int form = 0; form < FORMS; ++form) {
            const std::vector<BatchBox::Corner>& corners = box->corners[form];
            program.rhs[form] = static_cast<double>(corners[0].value - heads[form]);
            enough -= static_cast<double>(corners[0].cost);
            for (int k = 1; k < length(corners); ++k) {
                const double width = static_cast<double>(corners[k].value - corners[k - 1].value);
                const double slope = static_cast<double>(corners[k].cost - corners[k - 1].cost) / std::max(1.0, width);
                if (k == 1)
                    program.variables[form] = {unit(form), slope, width};
                else
                    program.variables.push_back({unit(form), slope, width});
            }
        }
        const TinyProgram::Vector duals = program.solve(enough);
        effort += std::exchange(program.effort, 0);
        for (int form = 0; form < FORMS; ++form)
            factors[form] = std::isfinite(duals[form]) ? std::llround(std::clamp(-duals[form], -0x1p60, 0x1p60)) : 0;
    }

    Int head_price() const {
        Int sum = 0;
        for (int row = 0; row < length(ranges) && head_jobs > 0; ++row) sum += ranges[row][0] * earns[row];
        return sum;
    }

    // A form's cost at a corner, less the form's multiple.
    Wide net_cost(int form, const BatchBox::Corner& corner) const {
        return corner.cost - Wide{factors[form]} * corner.value;
    }

    Wide least_net_cost(int form) const {
        Wide least = net_cost(form, box->corners[form][0]);
        for (const BatchBox::Corner& corner : box->corners[form]) least = std::min(least, net_cost(form, corner));
        return least;
    }

    // The cost less the multiples of the forms, and those multiples less the prices, each at its least.
    Wide least_reduced_cost() {
        Wide sum = box->base + dot(factors, box->forms_of(head, head_jobs)) - head_price();
        for (int form = 0; form < FORMS; ++form) sum += least_net_cost(form);
        for (int row = 0; row < length(earns); ++row) {
            costs[row] = dot(factors, box->forms_of(family.rows[row].time, 1)) - earns[row];
            sum += std::min<Wide>(0, costs[row]) * fitting[row];
        }
        effort += 8 * length(earns) + 10 * length(box->corners[TOP]) + 200;
        return sum;
    }

    Forms present_forms() const {
        Pair needs = family.head;
        Int jobs = 0;
        for (int row = 0; row < length(counts); ++row) {
            for (int machine : {0, 1}) needs[machine] += counts[row] * family.rows[row].time[machine];
            jobs += counts[row];
        }
        return box->forms_of(needs, jobs);
    }

    void set_budget(Int budget) {
        flips.budget = budget;
        for (int form = 0; form < FORMS; ++form) set_range(form);
    }

    // Builds the completions of both needs, and returns what they add to the box's bound.
    Int tabulate(const Forms& first) {
        set_budget(limit - bound);
        const auto own_cost = [&](int form) { return OwnCost(box->corners[form], factors[form]); };
        return flips.tabulate({NEED, box->sunk ? THIRD : TOP}, first, prices.patience.cells, own_cost, effort);
    }

    // Leaves out the values of a form that alone would cost the whole budget.
    void set_range(int form) {
        const std::vector<BatchBox::Corner>& corners = box->corners[form];
        const Wide limit = least_net_cost(form) + flips.budget;
        const auto affordable = [&](const BatchBox::Corner& corner) { return net_cost(form, corner) < limit; };
        const auto border = [&](const BatchBox::Corner& inside, const BatchBox::Corner& outside) {
            const Wide rate = (net_cost(form, outside) - net_cost(form, inside)) / (outside.value - inside.value);
            return inside.value + static_cast<Int>((limit - net_cost(form, inside)) / rate);
        };
        const auto first = std::find_if(corners.begin(), corners.end(), affordable);
        const auto last = std::find_if(corners.rbegin(), corners.rend(), affordable);
        flips.least[form] = first == corners.begin() ? first->value : border(*first, *(first - 1));
        flips.most[form] = last == corners.rbegin() ? last->value : border(*last, *(last - 1));
    }

    std::vector<Flip> affordable_flips() {
        std::vector<Flip> found;
        for (int row = 0; row < length(fitting); ++row) {
            Int left = fitting[row];
            for (Int size = 1; left > 0; size = std::min(2 * size, left)) {
                left -= size;
                const Int change = costs[row] < 0 ? -size : size;
                const Wide cost = costs[row] * change;
                if (cost >= flips.budget) continue;
                const Pair& time = family.rows[row].time;
                const Forms shift = box->forms_of({change * time[0], change * time[1]}, change);
                found.push_back({{row, change}, static_cast<Int>(cost), shift});
            }
        }
        effort += 6 * length(fitting) + 70 * length(found) + 300;
        return found;
    }

    // The batch of the present counts.
    template <class Visit>
    void consider(const Forms& forms, Visit& visit) {
        if (forms[JOB_COUNT] < 1 || forms[JOB_COUNT] > family.max_size) return;
        const Arc arc(box->needs_of(forms));
        Int reduced = tariff(arc) - std::inner_product(counts.begin(), counts.end(), earns.begin(), Int{0});
        effort += 10 + length(counts) / 2;
        if (arc.tall > prices.cap || reduced + box->rebates >= limit) return;
        if (!prices.job_tolls[index].empty()) reduced += prices.job_toll(index, arc, batch_from(index, counts).jobs);
        if (reduced >= limit) return;
        visit(reduced);
        flips.budget = std::min(flips.budget, limit - bound);
    }
};

}  // namespace levels
