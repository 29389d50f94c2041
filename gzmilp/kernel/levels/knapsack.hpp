// A large family, relaxed: a batch is any subset of its jobs, and earns their prices (models/levels.md, "Job prices").
// The caller keeps the tables small, and with them every sum within 64 bits.
#pragma once

#include "pricing.hpp"

class KnapsackPricer {
  public:
    struct Batch {
        Pair work;
        std::vector<Int> counts;  // for each row
    };
    struct Offer {
        Int cost = HUGE_TIME;  // no partition of the family costs less
        Int fewest = 1;        // no partition has fewer batches
        std::vector<Batch> batches;
    };

    Int effort = 0;

    explicit KnapsackPricer(const Family& given) : family(given) {
        for (int row = 0; row < length(family.rows); ++row)
            for (Int copy = 0; copy < family.rows[row].count; ++copy) {
                const Pair& time = family.rows[row].time;
                jobs.push_back({row, static_cast<int>(time[0]), static_cast<int>(time[1] - time[0])});
                losses += std::max(0, -jobs.back().gain);
                width += std::abs(jobs.back().gain);
            }
        std::stable_sort(jobs.begin(), jobs.end(), [](const Job& p, const Job& q) { return p.take < q.take; });
    }

    // Offers a few batches of different sizes that cost less than their jobs' prices plus `allowance`.
    Offer cheapest(const Prices& prices, const std::vector<Int>& row_prices, Int allowance) {
        Offer offer;
        for (const Row& row : family.rows)
            if (prices.cost(family, row.time) >= HUGE_TIME) return offer;
        takes = 1 + static_cast<int>(std::min(family.total[0], prices.cap - family.head[0]));
        tabulate(row_prices);

        std::vector<Int> net(takes, HUGE_TIME);  // take -> the least that a batch costs beyond its jobs' prices
        std::vector<int> place(takes);
        int largest = 0;
        for (int take = 0; take < takes; ++take)
            for (int k = 0; k < width; ++k) {
                const Int earned = earnings[take * width + k];
                const Int cost = earned < NONE / 2 ? HUGE_TIME : prices.cost(family, {take, take + k - losses});
                if (cost < HUGE_TIME && cost - earned < net[take])
                    net[take] = cost - earned, place[take] = k, largest = take;
            }
        effort += 12 * Int{takes} * width;

        offer.cost = least_sum(net);
        if (offer.cost >= HUGE_TIME) return offer;
        for (const Job& job : jobs) offer.cost += row_prices[job.row] + (job.take ? 0 : std::min<Int>(0, net[0]));
        if (largest) offer.fewest = ceil_div(family.total[0], largest);
        for (int first = 0, span = 1 + largest / OFFERS; first <= largest; first += span) {
            const auto best = std::min_element(net.begin() + first, net.begin() + std::min(first + span, takes));
            const int take = static_cast<int>(best - net.begin());
            if (*best >= allowance) continue;
            Batch batch = trace(take, place[take]);
            if (std::accumulate(batch.counts.begin(), batch.counts.end(), Int{0})) offer.batches.push_back(batch);
        }
        return offer;
    }

  private:
    static constexpr int OFFERS = 12;
    static constexpr Int NONE = -HUGE_TIME;

    struct Job {
        int row, take, gain;
    };

    const Family& family;
    std::vector<Job> jobs;
    int losses = 0, width = 1, takes = 0;
    std::vector<Int> earnings;  // [take][losses + gain]: the most that such a subset earns, or about NONE
    std::vector<char> taken;    // [job][take][losses + gain]

    void tabulate(const std::vector<Int>& row_prices) {
        const int cells = takes * width;
        earnings.assign(cells, NONE);
        taken.assign(jobs.size() * cells, false);
        earnings[losses] = 0;
        std::vector<Int> before;
        int reach = 0, low = losses, high = losses;
        for (int index = 0; index < length(jobs); ++index) {
            const auto [row, take, gain] = jobs[index];
            const Int price = row_prices[row];
            for (int from = std::min(reach, takes - 1 - take); from >= 0; --from) {
                const Int* source = &earnings[from * width];
                if (!take) before.assign(source, source + width), source = before.data();
                Int* target = &earnings[(from + take) * width];
                char* mark = &taken[static_cast<std::size_t>(index) * cells + (from + take) * width];
                for (int k = low; k <= high; ++k) {
                    mark[k + gain] = source[k] + price > target[k + gain];
                    target[k + gain] = std::max(target[k + gain], source[k] + price);
                }
                effort += high - low + 10;
            }
            reach += take, low += std::min(0, gain), high += std::max(0, gain);
        }
    }

    // The cheapest batches whose takes, each above 0, add up to the family's.
    Int least_sum(const std::vector<Int>& net) {
        std::vector<Int> least(family.total[0] + 1, HUGE_TIME);
        least[0] = 0;
        for (int sum = 1; sum < length(least); ++sum) {
            Int best = HUGE_TIME;
            for (int take = std::min(sum, takes - 1); take > 0; --take)
                best = std::min(best, least[sum - take] + net[take]);
            if (best < HUGE_TIME / 2) least[sum] = best;
        }
        effort += family.total[0] * takes;
        return least.back();
    }

    Batch trace(int take, int k) const {
        Batch batch{{take, take + k - losses}, std::vector<Int>(family.rows.size())};
        for (int index = length(jobs) - 1; index >= 0; --index)
            if (taken[(static_cast<std::size_t>(index) * takes + take) * width + k])
                ++batch.counts[jobs[index].row], take -= jobs[index].take, k -= jobs[index].gain;
        return batch;
    }
};
