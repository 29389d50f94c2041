// Simulated annealing over partitions. Lots stay in Johnson order, and the score is a soft maximum of the terms of
// formula (1), so that a move which helps one of several critical lots counts as progress.
#pragma once

#include <cmath>
#include <utility>

#include "../availability.hpp"
#include "starts.hpp"

class Annealer {
  public:
    Plan best;
    Starts starts;
    Int best_makespan = HUGE_TIME, effort = 0;

    Annealer(const Problem& given, std::uint64_t seed) : problem(given), state(seed), lots_of(given.families.size()) {
        double setups = 0, times = 0;
        for (const Family& family : problem.families) {
            setups += static_cast<double>(family.setup[0] + family.setup[1]);
            times += static_cast<double>(family.total[0] + family.total[1]) / static_cast<double>(family.jobs);
        }
        scale = std::max(1.0, (setups + times / 10) / (2 * length(problem.families)));
    }

    // Goes on from this plan with a cool cycle.
    void adopt(const Plan& plan) {
        load(plan);
        if (makespan < best_makespan) best = plan, best_makespan = makespan;
        trial_stages = 0;
        begin_cycle(SHARP, 0.15, own_stages());
    }

    // Stops after about `budget` units of effort, or on reaching `goal`.
    void run(Int budget, Int goal) {
        for (const Int limit = effort + budget; effort < limit && best_makespan > goal;) {
            if (moves_left == 0) next_cycle();
            if (moves_left-- % STAGE == 0) {
                temperature *= cooling;
                softness = std::max(0.3, soft * temperature);
                score = price(order, load_2, makespan, 1e300);
            }
            effort += 30;
            if (propose()) judge();
        }
    }

  private:
    static constexpr Int STAGE = 256;    // moves at one temperature
    static constexpr double GROW = 1.2;  // each cycle is this much longer than the last

    // A cycle's temperatures, as shares of `scale`, and the soft maximum's width, in temperatures.
    struct Cooling {
        double hot, cold, soft;
    };
    // Sharp cycles change the numbers of batches. Soft ones keep them, and let the sizes flow along a whole ramp.
    static constexpr Cooling SHARP{0.1, 0.002, 8}, SOFT{0.01, 0.0003, 128};
    static constexpr Cooling BRIEF{0.007, 0.0012, 45};  // for a start, whose sizes are nearly right

    struct Batch {
        int family;
        Pair work;
        Int jobs;
        std::vector<Share> shares;  // by rising row
        Shape shape;
    };
    struct Entry {
        Shape shape;
        int batch;
    };
    struct Transfer {
        int from, to, row;
        Int count;
    };
    struct Change {
        int batch;
        Pair work;
        Int jobs;
        Shape shape;
    };

    const Problem& problem;
    std::uint64_t state;
    std::vector<Batch> batches;  // those without jobs are listed in `spare`
    std::vector<int> spare;
    std::vector<std::vector<int>> lots_of;
    std::vector<Entry> order, trial;
    std::vector<double> terms;
    std::vector<Transfer> transfers;
    std::vector<Change> changes;
    std::vector<Share> changed;
    std::vector<std::pair<Int, int>> sizes;  // what each lot has received, and the lot
    Int load_2 = 0, makespan = 0, moves_left = 0, cycles = 0;
    double all_stages = 0, trial_stages = 0;  // the latter is 0 unless this cycle is a start's
    double scale = 1;                         // a typical setup
    double score = 0, temperature = 1, soft = 1, softness = 1, cooling = 1;

    std::uint64_t random() {  // SplitMix64
        std::uint64_t z = state += 0x9e3779b97f4a7c15;
        z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
        z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
        return z ^ (z >> 31);
    }
    int below(Int count) { return static_cast<int>((random() >> 32) * static_cast<std::uint64_t>(count) >> 32); }
    double uniform() { return static_cast<double>((random() >> 11) + 1) * 0x1p-53; }
    // From 1 to `most`, each order of magnitude about equally often.
    Int amount(Int most) { return most == 1 ? 1 : std::min(most, static_cast<Int>(std::pow(most + 1.0, uniform()))); }

    double own_stages() const { return std::min(1e5, 60 * std::pow(GROW, static_cast<double>(cycles))); }

    // Mostly from a start, if there is any. Else in turn: twice cool from the best plan, and hot from where that ended.
    void next_cycle() {
        constexpr double STARTS_SHARE = 0.9;
        if (trial_stages) starts.keep(current(), std::exchange(trial_stages, 0), score);
        if (!starts.empty() && starts.stages < STARTS_SHARE * all_stages) {
            const Starts::Trial start = starts.take();
            load(start.plan);
            return begin_cycle(BRIEF, 0.7 + 0.8 * uniform(), trial_stages = start.stages);
        }
        if (++cycles % 3 == 0) return begin_cycle(SHARP, 2, own_stages());
        load(best);
        if (cycles % 3 == 1 && below(2)) return begin_cycle(SHARP, 0.1 + 0.6 * uniform(), own_stages());
        begin_cycle(SOFT, 0.5 + uniform(), own_stages());
    }

    void begin_cycle(const Cooling& kind, double heat, double stages) {
        all_stages += stages;
        moves_left = STAGE * static_cast<Int>(stages);
        temperature = kind.hot * heat * scale, soft = kind.soft;
        cooling = std::pow(kind.cold / (kind.hot * heat), 1 / stages);
    }

    Plan current() {
        Plan plan;
        for (const Entry& entry : order) {
            plan.push_back({batches[entry.batch].family, batches[entry.batch].shares});
            effort += 30 + length(plan.back().jobs);
        }
        return plan;
    }

    void load(const Plan& plan) {
        batches.clear(), spare.clear(), order.clear();
        for (auto& lots : lots_of) lots.clear();
        load_2 = 0;
        for (const Lot& lot : plan) {
            Batch batch{lot.family, problem.work(lot), 0, lot.jobs, Shape(needs_of(problem, lot))};
            std::sort(batch.shares.begin(), batch.shares.end(), [](auto& p, auto& q) { return p.row < q.row; });
            for (const Share& share : lot.jobs) batch.jobs += share.count;
            lots_of[lot.family].push_back(length(batches));
            order.push_back({batch.shape, length(batches)});
            load_2 += problem.families[lot.family].setup[1] + batch.work[1];
            batches.push_back(std::move(batch));
        }
        std::stable_sort(order.begin(), order.end(), [](const Entry& p, const Entry& q) { return p.shape < q.shape; });
        score = price(order, load_2, makespan, 1e300);
    }

    // The soft maximum, or anything above `cutoff` if it is that high.
    double price(const std::vector<Entry>& entries, Int load, Int& exact, double cutoff) {
        terms.resize(entries.size());
        Int level = load;
        exact = load;
        for (int k = 0; k < length(entries); ++k) {
            const Int term = level + entries[k].shape.need;
            terms[k] = static_cast<double>(term);
            exact = std::max(exact, term);
            level -= entries[k].shape.gain;
        }
        const double top = static_cast<double>(exact), slope = 1 / (4 * softness);
        if (top > cutoff) return top;
        double sum = 0;
        for (double term : terms) {
            double weight = std::max(0.0, 1 - (top - term) * slope);  // to the fourth power: nearly exp
            weight *= weight;
            sum += weight * weight;
        }
        return top + softness * std::log(std::max(1.0, sum));
    }

    int fresh(int family) {
        if (spare.empty()) {
            spare.push_back(length(batches));
            batches.push_back({});
        }
        batches[spare.back()].family = family;
        return spare.back();
    }

    int sibling(int batch) {
        const std::vector<int>& lots = lots_of[batches[batch].family];
        const int other = lots[below(length(lots) - 1)];
        return other == batch ? lots.back() : other;
    }

    void send_one(int from, int to) {
        const Share& share = batches[from].shares[below(length(batches[from].shares))];
        for (const Transfer& earlier : transfers)
            if (earlier.from == from && earlier.row == share.row) return;
        transfers.push_back({from, to, share.row, amount(share.count)});
    }

    // Empties a lot into one other lot of its family, or into all of them, the smallest first.
    void dissolve(int batch) {
        const Family& family = problem.families[batches[batch].family];
        if (below(2)) {
            const int other = sibling(batch);
            for (const Share& share : batches[batch].shares)
                transfers.push_back({batch, other, share.row, share.count});
            return;
        }
        sizes.clear();
        for (int other : lots_of[batches[batch].family])
            if (other != batch) sizes.push_back({0, other});
        for (const Share& share : batches[batch].shares) {
            const Int piece = ceil_div(share.count, length(sizes));
            for (Int left = share.count; left > 0; left -= piece) {
                auto& [size, other] = *std::min_element(sizes.begin(), sizes.end());
                transfers.push_back({batch, other, share.row, std::min(piece, left)});
                size += std::min(piece, left) * (family.rows[share.row].time[0] + family.rows[share.row].time[1]);
                effort += length(sizes);
            }
        }
    }

    // Opens a lot: with one row, with a random part of a lot, with its jobs of best ratio, or with a bit of every lot.
    void split(int batch) {
        const int family = batches[batch].family, to = fresh(family), kind = below(4);
        const std::vector<Share>& shares = batches[batch].shares;
        const std::vector<Row>& rows = problem.families[family].rows;
        effort += 3 * length(shares);
        if (kind == 0) return send_one(batch, to);
        if (kind == 1) {
            const int side = below(2);
            const Pair& pivot = rows[shares[below(length(shares))].row].time;
            for (const Share& share : shares) {
                const Pair& time = rows[share.row].time;
                if (Wide{time[side]} * pivot[1 - side] <= Wide{pivot[side]} * time[1 - side])
                    transfers.push_back({batch, to, share.row, &time == &pivot ? amount(share.count) : share.count});
            }
            return;
        }
        const auto skim = [&](int from, double part) {
            for (const Share& share : batches[from].shares)
                if (const Int count = static_cast<Int>(static_cast<double>(share.count) * part + 1 - uniform()))
                    transfers.push_back({from, to, share.row, std::min(count, share.count)});
            effort += 5 * length(batches[from].shares);
        };
        if (kind == 2) return skim(batch, uniform() / 2);
        for (int from : lots_of[family]) skim(from, 1.0 / (length(lots_of[family]) + 1));
    }

    // A lot of a family that is split already, if a few tries find one.
    int split_batch() {
        for (int attempt = 0; attempt < 8; ++attempt) {
            const int batch = any_batch();
            if (length(lots_of[batches[batch].family]) > 1) return batch;
        }
        return -1;
    }

    // Half the time near an end of the sequence, where slack is scarce.
    int any_batch() {
        const int place = below(2) ? below(length(order)) : below(1 + below(std::min(length(order), 12)));
        return order[below(2) ? place : length(order) - 1 - place].batch;
    }

    bool propose() {
        transfers.clear();
        const int kind = below(100), batch = kind < 8 ? -1 : split_batch();
        if (batch < 0) {
            split(order[below(length(order))].batch);
        } else if (kind < 12) {
            dissolve(batch);
        } else if (kind < 24) {
            dissolve(batch);
            const int other = order[below(length(order))].batch;
            if (batches[other].family == batches[batch].family) return false;
            split(other);
        } else {
            const int other = sibling(batch);
            send_one(batch, other);
            if (kind >= 42) send_one(other, batch);
            if (kind >= 76) send_one(batch, other);
            if (kind >= 92) send_one(other, batch);
        }
        return !transfers.empty();
    }

    Change& change_of(int batch) {
        for (Change& change : changes)
            if (change.batch == batch) return change;
        return changes.emplace_back(Change{batch, batches[batch].work, batches[batch].jobs, {}});
    }

    void add(std::vector<Share>& shares, int row, Int count) {
        const auto share =
            std::partition_point(shares.begin(), shares.end(), [row](const Share& s) { return s.row < row; });
        effort += 12 + length(shares) / 4;
        if (share == shares.end() || share->row != row)
            shares.insert(share, {row, count});
        else if (!(share->count += count))
            shares.erase(share);
    }

    Pair needs_after(const Change& change) {
        const Batch& batch = batches[change.batch];
        const Family& family = problem.families[batch.family];
        if (!problem.items) return family.batch_needs(change.work);
        changed = batch.shares;
        for (const Transfer& transfer : transfers)
            if (transfer.to == change.batch || transfer.from == change.batch)
                add(changed, transfer.row, transfer.to == change.batch ? transfer.count : -transfer.count);
        effort += 4 * length(changed);
        return item_needs(family, problem.detached, changed);
    }

    void judge() {
        changes.clear();
        for (const Transfer& transfer : transfers) {
            const Pair& time = problem.families[batches[transfer.from].family].rows[transfer.row].time;
            for (const auto& [batch, count] :
                 {std::pair{transfer.from, -transfer.count}, std::pair{transfer.to, transfer.count}}) {
                Change& change = change_of(batch);
                change.jobs += count;
                for (int side : {0, 1}) change.work[side] += count * time[side];
            }
        }
        effort += (8 + length(changes)) * length(transfers) + (2 + length(changes) / 4) * length(order) + 40;
        Int load = load_2, exact;
        trial = order;
        for (Change& change : changes) {
            const Batch& batch = batches[change.batch];
            load += problem.families[batch.family].setup[1] * ((change.jobs > 0) - (batch.jobs > 0));
            if (change.jobs) change.shape = Shape(needs_after(change));
            const auto place = [&](const Shape& shape) {
                return std::partition_point(trial.begin(), trial.end(),
                                            [&](const Entry& entry) { return entry.shape < shape; });
            };
            if (batch.jobs)
                trial.erase(std::find_if(place(batch.shape), trial.end(),
                                         [&](const Entry& entry) { return entry.batch == change.batch; }));
            if (change.jobs) trial.insert(place(change.shape), {change.shape, change.batch});
        }
        const double cutoff = score - temperature * std::log(uniform());
        const double value = price(trial, load, exact, cutoff);
        if (value > cutoff && exact >= best_makespan) return;
        order.swap(trial);
        load_2 = load, makespan = exact, score = value > cutoff ? price(order, load, exact, 1e300) : value;
        commit();
    }

    void commit() {
        for (const Transfer& transfer : transfers) {
            add(batches[transfer.to].shares, transfer.row, transfer.count);
            add(batches[transfer.from].shares, transfer.row, -transfer.count);
        }
        for (const Change& change : changes) {
            Batch& batch = batches[change.batch];
            std::vector<int>&from = change.jobs ? spare : lots_of[batch.family],
            &to = change.jobs ? lots_of[batch.family] : spare;
            if (!batch.jobs != !change.jobs) {
                from.erase(std::find(from.begin(), from.end(), change.batch));
                to.push_back(change.batch);
            }
            batch.work = change.work, batch.jobs = change.jobs, batch.shape = change.shape;
        }
        if (makespan < best_makespan) {
            best_makespan = makespan;
            best = current();
        }
    }
};
