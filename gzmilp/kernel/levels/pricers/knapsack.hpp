// Finds the batches of one family that cost less than their jobs' prices, at any scale of time (models/levels.md,
// "Boxes"). Multipliers bound each box, and a search looks at what they leave.
#pragma once

#include <utility>

#include "flips.hpp"
#include "multipliers.hpp"

class Knapsack {
  public:
    struct Offer {
        Int reduced;  // its cost less its jobs' prices
        std::vector<Int> counts;
    };

    std::vector<Offer> offers;  // the best of each box that has one
    Int floor;                  // no batch has a lower reduced cost
    Int discount = 0;           // with each price lower by this times a + b, none has less than the first floor
    bool broken_off = false;    // whether more nodes could raise the floor
    Int effort = 0;

    // Batches whose reduced cost is `least` or more are of no interest.
    Knapsack(const Family& given, int which, const Prices& weights, const std::vector<Int>& job_prices, Int least,
             bool thorough)
        : floor(least),
          family(given),
          index(which),
          prices(weights),
          earns(job_prices),
          tariff(given, which, weights),
          pieces(pieces_of(given)),
          first_floor(least),
          threshold(least),
          nodes_left(thorough ? weights.patience : 0),
          counts(given.rows.size()),
          costs(given.rows.size()) {
        Boxes boxes(family, index, prices);
        for (int side : {0, 1}) boxes.each(side, [&](const BatchBox& next) { search(next); });
    }

  private:
    const Family& family;
    const int index;
    const Prices& prices;
    const std::vector<Int>& earns;
    const Tariff tariff;
    const std::vector<Share> pieces;
    const Int first_floor;
    Int threshold;  // the reduced cost below which a batch is looked for
    Int nodes_left;

    // The box under way.
    const BatchBox* box = nullptr;
    int loaded = -1;  // the side and the kind of box that `program` is made for
    TinyProgram program;
    Forms factors{};
    Int bound = 0;
    Offer best;
    std::vector<Int> counts;
    std::vector<Wide> costs;  // of one job of each row, under the multipliers
    Flips flips;

    static Wide dot(const Forms& p, const Forms& q) {
        Wide sum = 0;
        for (int form = 0; form < FORMS; ++form) sum += Wide{p[form]} * q[form];
        return sum;
    }

    void search(const BatchBox& next) {
        constexpr double WORTH_OFFERING = 0.3;  // of the best reduced cost so far
        box = &next;
        choose_factors();
        bound = static_cast<Int>(std::clamp<Wide>(least_reduced_cost(), -HUGE_TIME, 0));
        if (bound >= threshold) return note(bound);
        best = {threshold, {}};
        try_roundings();
        const bool searched = best.reduced <= bound || (bound > -HUGE_TIME && try_flips());
        broken_off |= !searched;
        note(searched ? best.reduced : bound);
        if (best.counts.empty()) return;
        threshold = std::min(threshold, static_cast<Int>(WORTH_OFFERING * static_cast<double>(best.reduced)));
        offers.push_back(best);
    }

    // No batch of the box has a lower reduced cost.
    void note(Int least) {
        if (least >= first_floor) return;
        floor = std::min(floor, least);
        const Pair needs = box->needs_of({box->least(NEED), box->least(TOP), box->least(THIRD), 0});
        const Int least_work = needs[0] + needs[1] - family.head[0] - family.head[1];
        discount = std::max(discount, least_work > 0 ? ceil_div(first_floor - least, least_work) : HUGE_TIME);
    }

    static TinyProgram::Vector unit(int form) {
        TinyProgram::Vector weights{};
        weights[form] = -1;
        return weights;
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
        const Forms heads = box->forms_of(family.head, 0);
        const Int rounding = 2 * (prices.cap + family.total[0] + family.total[1]);
        double enough = static_cast<double>(threshold - box->base + rounding);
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
        Wide sum = box->base + dot(factors, box->forms_of(family.head, 0));
        for (int form = 0; form < FORMS; ++form) sum += least_net_cost(form);
        for (int row = 0; row < length(earns); ++row) {
            costs[row] = dot(factors, box->forms_of(family.rows[row].time, 1)) - earns[row];
            sum += std::min<Wide>(0, costs[row]) * family.rows[row].count;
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

    // The best fractional batch, with each of its few fractional rows rounded either way.
    void try_roundings() {
        const std::vector<double> amounts = program.solution();
        std::vector<int> fractional;
        for (int row = 0; row < length(counts); ++row) {
            const double most = static_cast<double>(family.rows[row].count);
            const double amount = std::fmin(std::fmax(amounts[FORMS + row], 0), most);
            counts[row] = static_cast<Int>(amount);
            if (static_cast<double>(counts[row]) < amount) fractional.push_back(row);
        }
        effort += 8 * length(amounts);
        for (int choice = 0; choice < 1 << length(fractional); ++choice) {
            for (int k = 0; k < length(fractional); ++k) counts[fractional[k]] += choice >> k & 1;
            consider(present_forms());
            for (int k = 0; k < length(fractional); ++k) counts[fractional[k]] -= choice >> k & 1;
            effort += 2 * length(counts);
        }
    }

    // False if the search was broken off. Once there is something to offer, it is brief.
    bool try_flips() {
        const Int brief = std::min<Int>(1000, prices.patience);
        flips.budget = best.reduced - bound;
        for (int form = 0; form < FORMS; ++form) set_range(form);
        for (int row = 0; row < length(counts); ++row) counts[row] = costs[row] < 0 ? family.rows[row].count : 0;
        flips.load(affordable_flips());
        const Int allowed = offers.empty() && best.counts.empty() ? std::max(nodes_left, brief) : brief;
        flips.nodes = allowed;
        const auto visit = [&](const Forms& forms) { consider(forms); };
        flips.each(present_forms(), counts, visit);
        nodes_left -= allowed - flips.nodes;
        effort += 8 * (allowed - flips.nodes);
        return flips.nodes > 0;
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

    std::vector<Flips::Flip> affordable_flips() {
        std::vector<Flips::Flip> found;
        for (const auto& [row, count] : pieces) {
            const Int change = costs[row] < 0 ? -count : count;
            const Wide cost = costs[row] * change;
            if (cost >= flips.budget) continue;
            const Pair& time = family.rows[row].time;
            const Forms shift = box->forms_of({change * time[0], change * time[1]}, change);
            found.push_back({{row, change}, static_cast<Int>(cost), shift});
        }
        effort += 4 * length(pieces) + 70 * length(found) + 300;
        return found;
    }

    // The batch of the present counts.
    void consider(const Forms& forms) {
        if (forms[JOB_COUNT] < 1 || forms[JOB_COUNT] > family.max_size) return;
        const Arc arc(box->needs_of(forms));
        Int reduced = tariff(arc) - std::inner_product(counts.begin(), counts.end(), earns.begin(), Int{0});
        effort += 10 + length(counts) / 2;
        if (reduced + box->rebates >= best.reduced) return;
        if (!prices.job_tolls[index].empty()) reduced += prices.job_toll(index, arc, lot_from(index, counts).jobs);
        if (reduced >= best.reduced) return;
        best = {reduced, counts};
        flips.budget = reduced - bound;
    }
};
