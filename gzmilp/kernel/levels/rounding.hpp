// From the master's solution to real lots.
#pragma once

#include "master.hpp"

// The solution's batches by falling share, each as far as its jobs are still free. A whole solution comes out as it is.
inline Plan rounded_plan(const Problem& problem, const Node& node, const Master& master, Int& effort) {
    struct Wish {
        double share;
        Lot lot;
    };
    const int families = length(problem.families);
    std::vector<std::vector<Wish>> wishes(families);
    std::vector<std::pair<double, const Column*>> favourites(families, {0, nullptr});
    std::vector<double> batches(families);
    for (const auto& [column, variable] : master.members) {
        const double share = master.lp.value(variable);
        if (share < 1e-6) continue;
        if (node.pricers[column->family]->kind() == Pricer::JOBS)
            wishes[column->family].push_back({share, column->lots[0]}), batches[column->family] += share;
        else if (share > favourites[column->family].first)
            favourites[column->family] = {share, column.get()};
    }
    Plan plan;
    for (int index = 0; index < families; ++index) {
        if (const Column* column = favourites[index].second) {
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
