// What __init__.py calls.
#pragma once

#include <map>

#include "../wire.hpp"
#include "knapsack.hpp"
#include "sweep.hpp"

namespace levels {

struct Session : ::Session {
    std::vector<std::optional<SubsetPricer>> subsets;
    std::vector<std::optional<ChainPricer>> chains;
    std::map<int, KnapsackPricer> knapsacks;
    std::optional<Sweep> sweep;

    explicit Session(Reader& in) : ::Session(in) {
        const Int most_jobs = in.number();
        for (int index = 0; index < length(problem.families); ++index) {
            subsets.emplace_back(), chains.emplace_back();
            if (problem.families[index].jobs <= most_jobs)
                subsets.back().emplace(problem.families[index]);
            else
                chains.back().emplace(problem, index);
        }
    }

    Int effort() const override {
        Int sum = sweep ? sweep->effort : 0;
        for (int k = 0; k < length(subsets); ++k) sum += subsets[k] ? subsets[k]->effort : chains[k]->effort;
        for (const auto& [index, knapsack] : knapsacks) sum += knapsack.effort;
        return sum;
    }
};

OPEN(levels)

static void write_batch(const Session& session, int index, Pair work, Int relief, std::vector<Int>& out) {
    const Family& family = session.problem.families[index];
    out.insert(out.end(), {Int{index}, family.setup[0] + work[0], family.setup[1] + work[1]});
    for (int side : {0, 1}) out.push_back(std::max<Int>(0, family.head[side] + work[side] - relief));
}

// Each family's least cost, then (family, T1, T2, need1, need2) for each batch; nothing if a family does not fit.
CALL(levels, cheapest) {
    const int stride = in.index();
    const Prices prices(in);
    std::vector<Int> costs, batches;
    for (int index = 0; index < length(session.subsets); ++index) {
        const Pattern pattern = session.subsets[index] ? session.subsets[index]->cheapest(prices)
                                                       : session.chains[index]->cheapest(prices, stride);
        if (pattern.cost >= HUGE_TIME) return out.numbers({}), out.numbers({});
        costs.push_back(pattern.cost);
        for (const Pair& work : pattern.batches) write_batch(session, index, work, pattern.relief, batches);
    }
    out.numbers(costs);
    out.numbers(batches);
}

// As above, with a price for each family and then for each row of the large ones. Each family's cost is followed by its
// fewest patterns. A batch starts with whether it starts a pattern, and ends with its count of each priced row.
CALL(levels, by_jobs) {
    const int families = length(session.subsets), rows = in.index();
    const Int *family_prices = in.data, *row_prices = family_prices + families;
    const Prices prices(Reader{row_prices + rows});
    std::vector<Int> costs, batches;
    const auto write = [&](bool starts, int index, Pair work) {
        batches.push_back(starts);
        write_batch(session, index, work, 0, batches);
        return batches.insert(batches.end(), rows, 0);
    };
    for (int index = 0, first_row = 0; index < families; ++index) {
        const Family& family = session.problem.families[index];
        if (session.subsets[index]) {
            const Pattern pattern = session.subsets[index]->cheapest(prices);
            if (pattern.cost >= HUGE_TIME) return out.numbers({}), out.numbers({});
            costs.insert(costs.end(), {pattern.cost, 1});
            for (int k = 0; k < length(pattern.batches); ++k) write(k == 0, index, pattern.batches[k]);
            continue;
        }
        const std::vector<Int> own(row_prices + first_row, row_prices + first_row + length(family.rows));
        KnapsackPricer& pricer = session.knapsacks.try_emplace(index, family).first->second;
        const auto offer = pricer.cheapest(prices, own, family_prices[index]);
        if (offer.cost >= HUGE_TIME) return out.numbers({}), out.numbers({});
        costs.insert(costs.end(), {offer.cost, offer.fewest});
        for (const auto& batch : offer.batches)
            std::copy(batch.counts.begin(), batch.counts.end(), write(true, index, batch.work) + first_row);
        first_row += length(family.rows);
    }
    out.numbers(costs);
    out.numbers(batches);
}

// The batches that occur in a partition which costs at most `margin` more than its family's cheapest.
CALL(levels, within) {
    const Int margin = in.number();
    const Prices prices(in);
    Plan lots;
    for (int index = 0; index < length(session.subsets); ++index)
        for (int set : session.subsets[index]->sets_within(prices, margin))
            lots.push_back({index, session.subsets[index]->jobs_of(set)});
    out.plan(lots);
}

CALL(levels, start_sweep) {
    const Int target = in.number(), margin = in.number(), spent = session.sweep ? session.sweep->effort : 0;
    session.sweep.emplace(session.problem, session.subsets, Prices(in), target, margin);
    session.sweep->effort += spent;
}

CALL(levels, sweep) {
    const State state = session.sweep->run(in.number());
    out.number(state);
    if (state != FOUND) return;
    Plan plan;
    for (const auto& [family, set] : session.sweep->chosen())
        plan.push_back({family, session.subsets[family]->jobs_of(set)});
    out.plan(plan);
}

}  // namespace levels
