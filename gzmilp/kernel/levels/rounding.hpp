// From the master's solution to real lots.
#pragma once

#include "branching/candidate.hpp"

struct Wish {
    double share;
    Lot lot;
};

// Adds up the shares of equal lots.
inline void add_wish(std::vector<Wish>& wishes, double share, const Lot& lot) {
    const auto same = [](const Share& p, const Share& q) { return p.row == q.row && p.count == q.count; };
    for (Wish& wish : wishes)
        if (std::equal(lot.jobs.begin(), lot.jobs.end(), wish.lot.jobs.begin(), wish.lot.jobs.end(), same))
            return void(wish.share += share);
    wishes.push_back({share, lot});
}

// A family takes its partition of largest share; or under job prices its batches by falling share, each as far as its
// jobs are still free. A solution with whole numbers of real batches comes out as it is.
inline Plan rounded_plan(const Problem& problem, const Node& node, const Master& master, Int& effort) {
    const int families = length(problem.families);
    std::vector<std::vector<Wish>> wishes(families);
    std::vector<std::pair<double, const Column*>> favourites(families, {0, nullptr});
    std::vector<double> batches(families);
    for (const auto& [column, variable] : master.members) {
        const double share = master.lp.value(variable);
        if (share < 1e-6) continue;
        const Pricer& pricer = *node.pricers[column->family];
        for (int k = 0; pricer.exact() && k < length(column->lots); ++k)
            add_wish(wishes[column->family], share, column->lots[k]), batches[column->family] += share;
        if (pricer.kind() != Pricer::JOBS && share > favourites[column->family].first)
            favourites[column->family] = {share, column.get()};
    }
    Plan plan;
    for (int index = 0; index < families; ++index) {
        const auto whole = [](const Wish& wish) { return Candidate::fraction(wish.share) < Candidate::WHOLE; };
        const auto& [share, column] = favourites[index];
        const bool mixed = share < 1 - Candidate::WHOLE && !wishes[index].empty();
        if (column && (!mixed || !std::all_of(wishes[index].begin(), wishes[index].end(), whole))) {
            for (Lot& lot : node.pricers[index]->realise(*column, effort)) plan.push_back(std::move(lot));
            continue;
        }
        std::vector<Int> left;
        for (const Row& row : problem.families[index].rows) left.push_back(row.count);
        // The last batch takes what is left, so that the family has as many batches as the solution says.
        for (double count = 1.5; count < batches[index]; ++count) {
            Wish* best = nullptr;
            double most = 0;
            for (Wish& wish : wishes[index]) {
                double free = 0, all = 1e-9;
                for (const Share& share : wish.lot.jobs)
                    free += static_cast<double>(std::min(share.count, left[share.row])),
                        all += static_cast<double>(share.count);
                if (const double merit = std::min(1.0, wish.share) * std::pow(free / all, 4); merit > most)
                    most = merit, best = &wish;
            }
            effort += 40 * length(wishes[index]);
            if (!best) break;
            std::vector<Int> counts(left.size());
            for (const Share& share : best->lot.jobs)
                left[share.row] -= counts[share.row] = std::min(share.count, left[share.row]);
            plan.push_back(lot_from(index, counts));
            best->share -= 1;
        }
        if (Lot rest = lot_from(index, left); !rest.jobs.empty()) plan.push_back(std::move(rest));
    }
    effort += 100 * length(plan);
    return plan;
}
