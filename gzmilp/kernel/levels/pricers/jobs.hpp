// A large family whose columns are single batches, with a price for each of its rows of jobs
// (models/levels.md, "Job prices").
#pragma once

#include <set>

#include "../pricer.hpp"
#include "knapsack.hpp"

namespace levels {

class JobPricer : public Pricer {
  public:
    static PricerRef make(const Request& request, Int&) {
        if (request.problem.items) return nullptr;
        const Family& family = request.problem.families[request.index];
        const int size = length(family.rows);
        std::vector<double> sizes;
        for (const Row& row : family.rows) sizes.push_back(Cover::size_of(row));
        if (request.always_shares) return std::make_shared<JobPricer>(request, std::vector<char>(size), 1);
        std::vector<char> own(size, size <= FEW_JOB_ROWS || family.limits_size());
        mark_largest(sizes, FIRST_OWN_ROWS, own);
        return std::make_shared<JobPricer>(request, std::move(own), LEAST_SHARING);
    }

    JobPricer(const Request& request, std::vector<char> own, int least_sharing)
        : Pricer(request), rows(family, std::move(own), least_sharing) {}

    const char* name() const override { return "jobs"; }
    bool has_job_prices() const override { return true; }
    bool exact() const override { return true; }
    Int most_batches() const override { return 1; }

    const Cover& cover() const override { return rows; }

    PricerRef with_more_rows(const std::vector<double>& taken) const override {
        if (rows.complete()) return nullptr;
        std::vector<double> errors;
        for (int row = 0; row < length(taken); ++row) {
            const double error = std::abs(taken[row] - static_cast<double>(family.rows[row].count));
            errors.push_back(rows.own[row] ? -1 : error * Cover::size_of(family.rows[row]));
        }
        std::vector<char> own = rows.own;
        if (taken.empty()) own.assign(own.size(), true);
        mark_largest(errors, static_cast<int>(std::ceil(MORE_OWN_ROWS * length(rows.demands))), own);
        return std::make_shared<JobPricer>(again(), std::move(own), rows.least_sharing);
    }

    std::vector<Column> columns(const Schedule& batches) const override {
        std::vector<Column> made;
        for (const Batch& batch : batches)
            made.push_back({index, {Arc(needs_of(problem, batch))}, batch.jobs, {batch}, {}});
        return made;
    }

    Quote price(const Prices& prices, std::vector<Column>& found, Int& effort) const override {
        return quote(prices, true, found, effort);
    }

    void guess(const Prices& prices, const std::vector<const Column*>&, unsigned, std::vector<Column>& found,
               Int& effort) const override {
        quote(prices, false, found, effort);
    }

    // The other batches of a partition cost at least their prices and the floor.
    bool list(const Prices& prices, const Quote& quote, Int margin, Listing& listing) const override {
        const std::vector<Int> earns(quote.floor_and_prices.begin() + 1, quote.floor_and_prices.end());
        BoxSearch search(family, index, prices, earns);
        std::set<std::vector<Int>> seen;
        const auto add = [&](Int) {
            if (seen.insert(search.counts).second) listing.batches.push_back(batch_from(index, search.counts));
            if (!listing.has_room()) search.limit = -HUGE_TIME;
        };
        Int nodes = NODES_A_LISTED_BATCH * listing.most;
        bool complete = true;
        const auto look_into = [&](const BatchBox& box) {
            if (!complete) return;
            search.open(box, quote.floor_and_prices[0] + margin + 1);
            complete = search.each(nodes, add) && listing.has_room();
        };
        Boxes boxes(family, index, prices);
        for (int side : {0, 1}) boxes.each(side, look_into);
        return complete;
    }

  private:
    const Cover rows;

    static void mark_largest(const std::vector<double>& amounts, int count, std::vector<char>& marks) {
        std::vector<int> order(amounts.size());
        std::iota(order.begin(), order.end(), 0);
        std::stable_sort(order.begin(), order.end(), [&](int p, int q) { return amounts[p] > amounts[q]; });
        order.resize(std::min(count, length(order)));
        for (int place : order) marks[place] = true;
    }

    // Half of the tolerance goes to a discount, which eases the search for long batches, and half to the floor.
    Quote quote(const Prices& prices, bool thorough, std::vector<Column>& found, Int& effort) const {
        const Int batches = problem.most_batches(index, prices.target), work = family.total[0] + family.total[1];
        std::vector<Int> earns = discounted(prices.duals.rows[index], prices.tolerance / 2 / (work + 1));
        Int floor = -std::max(prices.noise(), prices.tolerance / 2 / batches);
        Knapsack knapsack(family, index, prices, earns, floor, thorough);
        offer(knapsack.offers, found);
        effort += knapsack.effort() + 10 * length(knapsack.offers) * length(family.rows);

        // What the search could not rule out is paid for in the cheaper of the two ways.
        const Wide by_floor = Wide{floor - knapsack.floor} * batches, by_discount = Wide{knapsack.discount} * work;
        const bool discount_helps = knapsack.discount < HUGE_TIME;  // it does nothing for jobs that take no time
        if (discount_helps && by_discount < std::min<Wide>(by_floor, HUGE_TIME))
            earns = discounted(earns, padded(knapsack.discount));
        else
            floor = knapsack.floor;
        Quote answer{Wide{padded(floor)} * batches, knapsack.effort(), knapsack.broken_off, {padded(floor)}};
        for (int row = 0; row < length(earns); ++row) {
            answer.cost += Wide{earns[row]} * family.rows[row].count;
            answer.floor_and_prices.push_back(earns[row]);
        }
        return answer;
    }

    // Each price falls by this for each unit of its job's two times.
    std::vector<Int> discounted(std::vector<Int> earns, Int discount) const {
        for (int row = 0; row < length(earns); ++row)
            earns[row] -= discount * (family.rows[row].time[0] + family.rows[row].time[1]);
        return earns;
    }

    // The checker chooses its own multipliers, so it gets a little room.
    static Int padded(Int amount) { return amount + amount / 16; }

    void offer(std::vector<Knapsack::Offer>& offers, std::vector<Column>& found) const {
        std::stable_sort(offers.begin(), offers.end(), [](auto& p, auto& q) { return p.reduced < q.reduced; });
        offers.resize(std::min(length(offers), MOST_OFFERS));
        for (const Knapsack::Offer& offer : offers) found.push_back(columns({batch_from(index, offer.counts)})[0]);
    }
};

}  // namespace levels
