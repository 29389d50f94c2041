// Simulated annealing over partitions. Batches stay in Johnson order, and the score is a soft maximum of the terms of
// formula (1), so that a move which helps one of several critical batches counts as progress.
#pragma once

#include <cmath>
#include <utility>

#include "../availability.hpp"
#include "../random.hpp"
#include "../temperature.hpp"
#include "starts.hpp"

namespace search {

class Annealer {
  public:
    Schedule best;
    Starts starts;
    Int best_makespan = HUGE_TIME, effort = 0;

    Annealer(const Problem& given, Random& draws)
        : problem(given), random(draws), of_family(given.families.size()), scale(typical_setup(given)) {}

    // Takes a better schedule as the best, for later cycles to start from.
    void keep(const Schedule& schedule, Int its_makespan) {
        best = schedule;
        best_makespan = its_makespan;
    }

    // Goes on from this schedule with a cool cycle.
    void adopt(const Schedule& schedule) {
        load(schedule);
        if (makespan < best_makespan) keep(schedule, makespan);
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

    // A batch as the search holds it.
    struct Held {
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
    Random& random;
    std::vector<Held> batches;  // those without jobs are listed in `spare`
    std::vector<int> spare;
    std::vector<std::vector<int>> of_family;
    std::vector<Entry> order, trial;
    std::vector<Int> gained;  // by the batches before each place of `order`
    std::vector<double> terms;
    std::vector<Transfer> transfers;
    std::vector<Change> changes;
    std::vector<Share> changed;
    std::vector<std::pair<Int, int>> sizes;  // what each batch has received, and the batch
    Int load_2 = 0, makespan = 0, moves_left = 0, cycles = 0;
    double all_stages = 0, trial_stages = 0;  // the latter is 0 unless this cycle is a start's
    const double scale;
    double score = 0, temperature = 1, soft = 1, softness = 1, cooling = 1;

    double own_stages() const { return std::min(1e5, 60 * std::pow(GROW, static_cast<double>(cycles))); }

    // Mostly from a start, if there is any. Else in turn: twice cool from the best schedule, and hot from where that
    // ended.
    void next_cycle() {
        constexpr double STARTS_SHARE = 0.9;
        if (trial_stages) starts.keep(current(), std::exchange(trial_stages, 0), score);
        if (!starts.empty() && starts.stages < STARTS_SHARE * all_stages) {
            const Starts::Trial start = starts.take();
            load(start.schedule);
            trial_stages = start.stages;
            return begin_cycle(BRIEF, 0.7 + 0.8 * random.uniform(), trial_stages);
        }
        if (++cycles % 3 == 0) return begin_cycle(SHARP, 2, own_stages());
        load(best);
        if (cycles % 3 == 1 && random.below(2)) return begin_cycle(SHARP, 0.1 + 0.6 * random.uniform(), own_stages());
        begin_cycle(SOFT, 0.5 + random.uniform(), own_stages());
    }

    void begin_cycle(const Cooling& kind, double heat, double stages) {
        all_stages += stages;
        moves_left = STAGE * static_cast<Int>(stages);
        temperature = kind.hot * heat * scale;
        soft = kind.soft;
        cooling = std::pow(kind.cold / (kind.hot * heat), 1 / stages);
    }

    Schedule current() {
        Schedule schedule;
        for (const Entry& entry : order) {
            schedule.push_back({batches[entry.batch].family, batches[entry.batch].shares});
            effort += 30 + length(schedule.back().jobs);
        }
        return schedule;
    }

    void load(const Schedule& schedule) {
        batches.clear();
        spare.clear();
        order.clear();
        for (auto& own : of_family) own.clear();
        load_2 = 0;
        for (const Batch& batch : schedule) {
            Held held{batch.family, problem.work(batch), 0, batch.jobs, Shape(needs_of(problem, batch))};
            std::sort(held.shares.begin(), held.shares.end(), [](auto& p, auto& q) { return p.row < q.row; });
            for (const Share& share : batch.jobs) held.jobs += share.count;
            of_family[batch.family].push_back(length(batches));
            order.push_back({held.shape, length(batches)});
            load_2 += problem.families[batch.family].setup[1] + held.work[1];
            batches.push_back(std::move(held));
        }
        std::stable_sort(order.begin(), order.end(), [](const Entry& p, const Entry& q) { return p.shape < q.shape; });
        add_up_gains();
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
        const double top = static_cast<double>(exact);
        return top > cutoff ? top : soft_maximum(terms, top, softness);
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
        const std::vector<int>& own = of_family[batches[batch].family];
        const int other = own[random.below(length(own) - 1)];
        return other == batch ? own.back() : other;
    }

    void send_one(int from, int to) {
        const Share& share = batches[from].shares[random.below(length(batches[from].shares))];
        for (const Transfer& earlier : transfers)
            if (earlier.from == from && earlier.row == share.row) return;
        transfers.push_back({from, to, share.row, random.amount(share.count)});
    }

    // Empties a batch into one other batch of its family, or into all of them, the smallest first.
    void dissolve(int batch) {
        const Family& family = problem.families[batches[batch].family];
        if (random.below(2)) {
            const int other = sibling(batch);
            for (const Share& share : batches[batch].shares)
                transfers.push_back({batch, other, share.row, share.count});
            return;
        }
        sizes.clear();
        for (int other : of_family[batches[batch].family])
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

    // Opens a batch: with one row, with a random part of a batch, with its jobs of best ratio, or with a bit of every
    // batch.
    void split(int batch) {
        const int family = batches[batch].family, to = fresh(family), kind = random.below(4);
        const std::vector<Share>& shares = batches[batch].shares;
        const std::vector<Row>& rows = problem.families[family].rows;
        effort += 3 * length(shares);
        if (kind == 0) return send_one(batch, to);
        if (kind == 1) {
            const int side = random.below(2);
            const Pair& pivot = rows[shares[random.below(length(shares))].row].time;
            for (const Share& share : shares) {
                const Pair& time = rows[share.row].time;
                if (Wide{time[side]} * pivot[1 - side] <= Wide{pivot[side]} * time[1 - side])
                    transfers.push_back(
                        {batch, to, share.row, &time == &pivot ? random.amount(share.count) : share.count});
            }
            return;
        }
        const auto skim = [&](int from, double part) {
            for (const Share& share : batches[from].shares)
                if (const Int count = static_cast<Int>(static_cast<double>(share.count) * part + 1 - random.uniform()))
                    transfers.push_back({from, to, share.row, std::min(count, share.count)});
            effort += 5 * length(batches[from].shares);
        };
        if (kind == 2) return skim(batch, random.uniform() / 2);
        for (int from : of_family[family]) skim(from, 1.0 / (length(of_family[family]) + 1));
    }

    // A batch of a family that is split already, if a few tries find one.
    int split_batch() {
        for (int attempt = 0; attempt < 8; ++attempt) {
            const int batch = any_batch();
            if (length(of_family[batches[batch].family]) > 1) return batch;
        }
        return -1;
    }

    // Half the time near an end of the sequence, where slack is scarce.
    int any_batch() {
        const int size = length(order);
        const int coins = random.below(4);
        const std::array<int, 2> reaches{size, 1 + random.below(std::min(size, 12))};
        const int place = random.below(reaches[coins / 2]);
        const std::array<int, 2> places{place, size - 1 - place};  // a branch on a coin would be mispredicted
        return order[places[coins % 2]].batch;
    }

    // Full batches can only exchange equal numbers of jobs. With `twice` they make a second exchange.
    bool even_out(bool twice) {
        const Transfer first = transfers[0];
        if (twice) {
            send_one(first.from, first.to);
            send_one(first.to, first.from);
        }
        transfers.resize(length(transfers) / 2 * 2);
        for (int k = 0; k < length(transfers); k += 2) {
            const Int count = std::min(transfers[k].count, transfers[k + 1].count);
            transfers[k].count = count;
            transfers[k + 1].count = count;
        }
        return true;
    }

    bool propose() {
        transfers.clear();
        const int kind = random.below(100), batch = kind < 8 ? -1 : split_batch();
        if (batch < 0) {
            split(order[random.below(length(order))].batch);
        } else if (kind < 12) {
            dissolve(batch);
        } else if (kind < 24) {
            dissolve(batch);
            const int other = order[random.below(length(order))].batch;
            if (batches[other].family == batches[batch].family) return false;
            split(other);
        } else {
            const int other = sibling(batch);
            send_one(batch, other);
            if (kind >= 42) send_one(other, batch);
            if (kind >= 42 && problem.families[batches[batch].family].limits_size()) return even_out(kind >= 84);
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
        const Held& batch = batches[change.batch];
        const Family& family = problem.families[batch.family];
        if (!problem.items) return family.batch_needs(change.work);
        changed = batch.shares;
        for (const Transfer& transfer : transfers)
            if (transfer.to == change.batch || transfer.from == change.batch)
                add(changed, transfer.row, transfer.to == change.batch ? transfer.count : -transfer.count);
        effort += 4 * length(changed);
        return item_needs(family, problem.detached, changed);
    }

    bool keeps_limits() const {
        for (const Change& change : changes) {
            const int index = batches[change.batch].family;
            const Family& family = problem.families[index];
            if (change.jobs > family.max_size) return false;
            if (batches[change.batch].jobs == 0 && length(of_family[index]) >= family.max_batches) return false;
        }
        return true;
    }

    // What the transfers make of each batch that they touch.
    void list_changes() {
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
        effort += (8 + length(changes)) * length(transfers);
    }

    // A binary search whose steps are sums, since its branches could not be predicted.
    static std::vector<Entry>::iterator place_of(std::vector<Entry>& entries, const Shape& shape) {
        auto first = entries.begin();
        if (entries.empty()) return first;
        for (int left = length(entries); left > 1; left -= left / 2)
            first += left / 2 & -int{first[left / 2].shape < shape};
        return first + int{first->shape < shape};
    }

    // The term of formula (1) that a changed batch would have, if it went before all of its rank. Most moves fail
    // there.
    Int term_of(const Change& change, Int load) {
        Int term = load + change.shape.need - gained[place_of(order, change.shape) - order.begin()];
        for (const Change& other : changes) {
            const Held& old = batches[other.batch];
            if (old.jobs && old.shape < change.shape) term += old.shape.gain;
            if (other.jobs && other.shape < change.shape) term -= other.shape.gain;
        }
        return term;
    }

    void judge() {
        constexpr int FEW_CHANGES = 4;
        list_changes();
        if (!keeps_limits()) return;
        Int load = load_2;
        for (Change& change : changes) {
            const Held& batch = batches[change.batch];
            load += problem.families[batch.family].setup[1] * ((change.jobs > 0) - (batch.jobs > 0));
            if (change.jobs) change.shape = Shape(needs_after(change));
        }
        const double draw = random.uniform();
        const double highest_cutoff = score + temperature * (1 / draw - 1);  // spares most moves the logarithm
        Int worst = 0;
        effort += 30;
        for (int k = 0; k < std::min(length(changes), FEW_CHANGES); ++k) {
            if (changes[k].jobs) worst = std::max(worst, term_of(changes[k], load));
            if (static_cast<double>(worst) > highest_cutoff && worst >= best_makespan) return;
        }
        const double cutoff = score - temperature * std::log(draw);
        if (static_cast<double>(worst) > cutoff && worst >= best_makespan) return;

        effort += (2 + length(changes) / 4) * length(order) + 20;
        trial = order;
        for (const Change& change : changes) {
            const Held& batch = batches[change.batch];
            const auto is_it = [&](const Entry& entry) { return entry.batch == change.batch; };
            if (batch.jobs) trial.erase(std::find_if(place_of(trial, batch.shape), trial.end(), is_it));
            if (change.jobs) trial.insert(place_of(trial, change.shape), {change.shape, change.batch});
        }
        Int exact;
        const double value = price(trial, load, exact, cutoff);
        if (value > cutoff && exact >= best_makespan) return;
        order.swap(trial);
        load_2 = load;
        makespan = exact;
        score = value > cutoff ? price(order, load, exact, 1e300) : value;
        commit();
    }

    void add_up_gains() {
        gained.resize(order.size() + 1);
        for (int place = 0; place < length(order); ++place) gained[place + 1] = gained[place] + order[place].shape.gain;
        effort += length(order);
    }

    static void move_between(std::vector<int>& from, std::vector<int>& to, int batch) {
        from.erase(std::find(from.begin(), from.end(), batch));
        to.push_back(batch);
    }

    void commit() {
        for (const Transfer& transfer : transfers) {
            add(batches[transfer.to].shares, transfer.row, transfer.count);
            add(batches[transfer.from].shares, transfer.row, -transfer.count);
        }
        for (const Change& change : changes) {
            Held& batch = batches[change.batch];
            if (change.jobs && !batch.jobs) move_between(spare, of_family[batch.family], change.batch);
            if (batch.jobs && !change.jobs) move_between(of_family[batch.family], spare, change.batch);
            batch.work = change.work;
            batch.jobs = change.jobs;
            batch.shape = change.shape;
        }
        add_up_gains();
        if (makespan < best_makespan) keep(current(), makespan);
    }
};

}  // namespace search
