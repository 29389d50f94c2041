// One family's jobs, from which the two ramps fill their batches: each begins with the jobs that gain most for it.
#pragma once

#include "../problem.hpp"

namespace search {

enum class Filling {
    FLUID,    // the last job of a batch may be cut, which judges an order of families by its promise
    QUICK,    // whole jobs, with one exchange
    CAREFUL,  // whole jobs, with exchanges for as long as they pay
};

using Amounts = std::array<double, 2>;  // of time on each machine

class Stock {
  public:
    // What a batch is to hold.
    struct Order {
        int side;
        double room;   // for time on the ramp's own machine
        bool brimful;  // whether jobs that lose slack may follow those that gain
        int lead;      // if 0 or more, it names a job that goes in first
    };

    explicit Stock(const Family& family) : shortest(family.shortest) {
        for (int row = 0; row < length(family.rows); ++row) rows.push_back(row);
        const auto slope = [&](int row) {
            return family.rows[row].time == Pair{} ? Pair{1, 1} : family.rows[row].time;
        };
        const auto steeper = [&](int p, int q) {
            return Wide{slope(p)[1]} * slope(q)[0] > Wide{slope(q)[1]} * slope(p)[0];
        };
        std::stable_sort(rows.begin(), rows.end(), steeper);
        for (int row : rows) {
            const auto& [time, count] = family.rows[row];
            times.push_back({static_cast<double>(time[0]), static_cast<double>(time[1])});
            counts.push_back(static_cast<double>(count));
        }
        for (int side : {0, 1}) {
            sums[side].assign(1, {});
            for (int rank = 0; rank < length(rows); ++rank) {
                const int place = place_of(side, rank);
                const Amounts before = sums[side].back();
                sums[side].push_back(
                    {before[0] + counts[place] * times[place][0], before[1] + counts[place] * times[place][1]});
                if (gain(place, side) >= 0) gainers[side] = rank + 1;
            }
        }
    }

    void restock() {
        left = counts;
        spent = {};
        touched = {};
        leads.clear();
    }

    // How many jobs are left of each of the family's rows.
    std::vector<Int> rest() const {
        std::vector<Int> by_row(rows.size());
        for (int k = 0; k < length(rows); ++k) by_row[rows[k]] = static_cast<Int>(left[k]);
        return by_row;
    }

    // Takes a batch out, and returns its jobs' time on each machine.
    Amounts take(const Order& order, Filling filling, Int& effort) {
        work = {};
        taken.clear();
        if (order.lead >= 0) lead_with(order.lead % length(rows), order);
        const int passed = fill(order, filling, effort);
        if (filling == Filling::QUICK) exchange(order, passed, 1, LOOK, effort);
        for (int round = 0; filling == Filling::CAREFUL && round < MOST_EXCHANGES; ++round)
            if (!exchange(order, passed, 2 * LOOK, 4 * LOOK, effort)) break;
        return work;
    }

  private:
    static constexpr int LOOK = 12;  // rows, beyond the first that does not fit
    static constexpr int MOST_EXCHANGES = 12;
    static constexpr int SHORT_RUN = 4;  // of rows, which are quicker taken one by one

    const Pair shortest;
    std::vector<int> rows;  // by falling b / a, as are the next three
    std::vector<Amounts> times;
    std::vector<double> counts, left;
    std::array<int, 2> spent{};  // for each ramp, how many rows from its end are used up

    // For taking many rows at once.
    std::array<std::vector<Amounts>, 2> sums;  // for each ramp, the time of the rows before each rank
    std::array<int, 2> gainers{};              // how many rows do not lose on it
    std::array<int, 2> touched{};              // from this rank on it has taken nothing but leads
    std::vector<int> leads;                    // their places

    // The batch under way.
    struct Taken {
        int place;
        double count;
    };
    Amounts work{};
    std::vector<Taken> taken;

    int place_of(int side, int rank) const { return side ? length(rows) - 1 - rank : rank; }
    double gain(int place, int side) const { return times[place][1 - side] - times[place][side]; }

    // In a build for any x86-64 processor, `std::floor` is a slow call.
    static double whole_part(double count) { return static_cast<double>(static_cast<Int>(std::max(0.0, count))); }

    void move(int place, double count) {
        left[place] -= count;
        work[0] += count * times[place][0];
        work[1] += count * times[place][1];
    }

    void lead_with(int place, const Order& order) {
        if (left[place] < 1 || times[place][order.side] > order.room) return;
        move(place, 1);
        leads.push_back(place);
    }

    // Takes the untouched rows from this rank on that fit as a whole, but for the last, which may yet be exchanged.
    // Returns the next rank.
    int take_run(const Order& order, int rank) {
        const int side = order.side;
        int end = std::min(length(rows) - touched[1 - side], order.brimful ? length(rows) : gainers[side]);
        for (int place : leads)
            if (place_of(side, place) >= rank) end = std::min(end, place_of(side, place));
        const Amounts* sum = sums[side].data();
        const double most = sum[rank][side] + order.room - work[side];
        if (end - rank < SHORT_RUN || sum[rank + SHORT_RUN][side] > most) return rank;
        const auto fits = [&](const Amounts& before) { return before[side] <= most; };
        end = static_cast<int>(std::partition_point(sum + rank, sum + end + 1, fits) - sum) - 2;
        work[0] += sum[end][0] - sum[rank][0];
        work[1] += sum[end][1] - sum[rank][1];
        std::fill_n(&left[place_of(side, side ? end - 1 : rank)], end - rank, 0);
        if (spent[side] == rank) spent[side] = end;
        return end;
    }

    // Takes rows in turn, as far as they fit. Returns the rank of the first that did not.
    int fill(const Order& order, Filling filling, Int& effort) {
        const int side = order.side, size = length(rows);
        const bool cuts = filling == Filling::FLUID && size > 1;
        while (spent[side] < size && left[place_of(side, spent[side])] <= 0) ++spent[side];
        int passed = size, misses = 0, rank = spent[side];
        int reached = 0;
        bool gaining = false;
        for (; rank < size && misses <= LOOK; ++rank) {
            if (rank == touched[side] && filling != Filling::CAREFUL) {
                const int next = take_run(order, rank);
                gaining |= next > rank && rank < gainers[side];
                effort += 6 + (next - rank) / 8;
                rank = next;
            }
            const int place = place_of(side, rank);
            effort += left[place] <= 0 ? 1 : 4;
            if (left[place] <= 0) continue;
            if (gaining && !order.brimful && gain(place, side) < 0) break;
            const double time = times[place][side], free = order.room - work[side];
            double count = left[place];
            const bool fits = time * count <= free;
            const bool cut = !fits && cuts && time <= order.room;
            if (!fits) count = cut ? free / time : whole_part(free / time);
            if (count > 0) {
                gaining |= gain(place, side) >= 0;
                move(place, count);
                taken.push_back({place, count});
                reached = rank + 1;
            }
            if (fits) continue;
            passed = std::min(passed, rank);
            ++misses;
            if (cut || order.room - work[side] < static_cast<double>(shortest[side])) break;
        }
        touched[side] = std::max(touched[side], reached);
        effort += 10;
        return passed;
    }

    // Gives back a job from one of the last `outs` rows taken, for jobs of one of `ins` rows from the rank `passed` on.
    // It makes the exchange that puts most work on the other machine, and says whether there was any.
    bool exchange(const Order& order, int passed, int outs, int ins, Int& effort) {
        constexpr double MOST_LOSS = 0.02;  // of slack, as a share of the work won, unless the batch is brimful
        const int side = order.side;
        double most = 0;
        int best_out = -1;
        Taken best_in{};
        for (int out = length(taken) - 1; out >= std::max(0, length(taken) - outs); --out) {
            if (taken[out].count < 1) continue;
            const Amounts& given = times[taken[out].place];
            const double free = order.room - work[side] + given[side];
            int tried = 0;
            for (int rank = passed; rank < length(rows) && tried < ins; ++rank) {
                const int place = place_of(side, rank);
                if (left[place] < 1) continue;
                ++tried;
                const Amounts& time = times[place];
                if (time[side] > free) continue;
                const double count = time[side] * left[place] <= free ? left[place] : whole_part(free / time[side]);
                const double won = count * time[1 - side] - given[1 - side];
                const double lost = gain(taken[out].place, side) - count * gain(place, side);
                if (won <= most || (!order.brimful && lost > MOST_LOSS * won)) continue;
                most = won;
                best_out = out;
                best_in = {place, count};
            }
            effort += 4 * tried + 4;
        }
        if (best_out < 0) return false;
        move(taken[best_out].place, -1);
        taken[best_out].count -= 1;
        move(best_in.place, best_in.count);
        taken.push_back(best_in);
        touched[side] = std::max(touched[side], place_of(side, best_in.place) + 1);
        spent[side] = std::min(spent[side], place_of(side, taken[best_out].place));
        return true;
    }
};

}  // namespace search
