// What subsets of one family can offer a ramp: the most `give` time for each amount of `take` time.
#pragma once

#include "problem.hpp"

// Bounds on one subset of a family: its time on the ramp's own machine (take), on the other (give), and give - take.
struct Box {
    Int take_min = 0, take_max = HUGE_TIME, give_min = 0, give_max = HUGE_TIME, gain_max = HUGE_TIME;

    bool operator==(const Box& o) const {
        return take_min == o.take_min && take_max == o.take_max && give_min == o.give_min && give_max == o.give_max &&
               gain_max == o.gain_max;
    }
};

// How many jobs of a row a subset may hold.
struct Range {
    Int least, most;
    bool operator==(const Range& o) const { return least == o.least && most == o.most; }
};

// The Pareto points of the subsets, or where those are too many, their concave hull ("fluid").
class Frontier {
  public:
    Int effort = 0;  // what building it cost

    // Subsets that take more than `take_limit` are left out.
    Frontier(const Family& family, int side, std::vector<Range> allowed, Int take_limit, Int effort_limit)
        : ranges(std::move(allowed)) {
        Point base{0, 0, -1};
        for (int row = 0; row < length(ranges); ++row) {
            const Int take = family.rows[row].time[side], give = family.rows[row].time[1 - side];
            base.take += take * ranges[row].least;
            base.give += give * ranges[row].least;
            if (ranges[row].most == ranges[row].least || (!take && !give)) continue;
            items.push_back({take, give, ranges[row].most - ranges[row].least, row});
            if (take_step != 1) take_step = std::gcd(take_step, take);
            if (give_step != 1) give_step = std::gcd(give_step, give);
        }
        std::stable_sort(items.begin(), items.end(),
                         [](const Item& p, const Item& q) { return Wide{p.give} * q.take > Wide{q.give} * p.take; });
        effort = 20 * length(ranges);
        // The hull of a single row is exact, because of the steps.
        fluid = length(items) < 2 || !list_points(base, take_limit, effort_limit);
        if (fluid) {
            trail = {};
            points = {base};
            for (const Item& item : items)
                points.push_back(
                    {points.back().take + item.take * item.count, points.back().give + item.give * item.count, -1});
        }
        rising.resize(points.size());
        falling.resize(points.size());
        for (int k = 0; k < length(points); ++k) rising[k] = std::max(points[k].gain(), k ? rising[k - 1] : -HUGE_TIME);
        for (int k = length(points) - 1; k >= 0; --k)
            falling[k] = std::max(points[k].gain(), k + 1 < length(points) ? falling[k + 1] : -HUGE_TIME);
    }

    // All subsets of one of the problem's families.
    Frontier(const Problem& problem, int family, int side)
        : Frontier(problem.families[family], side, unrestricted(problem.families[family]), HUGE_TIME,
                   problem.pareto_effort * 10 / std::max(10, length(problem.families))) {}

    static std::vector<Range> unrestricted(const Family& family) {
        std::vector<Range> all;
        for (const Row& row : family.rows) all.push_back({0, row.count});
        return all;
    }

    const std::vector<Range>& allowed() const { return ranges; }

    // Whether it knows the Pareto points, and not only their hull.
    bool exact() const { return !fluid || length(items) < 2; }

    // Whether halving the box can tell more: a hull knows nothing finer than one job.
    bool worth_halving(const Box& box) const {
        const auto coarser = [&](const Item& item) { return item.take > box.take_max - box.take_min; };
        return box.take_min < box.take_max && !(fluid && std::any_of(items.begin(), items.end(), coarser));
    }

    // Shrinks the box to what some subset might reach, by (1.1) to (1.3) of models/tree.md. False if none can.
    bool tighten(Box& box) const {
        const Point& base = points.front();
        box.take_min = std::max(box.take_min, base.take);
        if (box.take_min > box.take_max || box.give_min > points.back().give) return false;
        Int gain;
        if (fluid) {
            box.take_max = base.take + round_down(std::min(box.take_max, points.back().take) - base.take, take_step);
            box.give_min = base.give + round_up(std::max<Int>(box.give_min - base.give, 0), give_step);
            box.take_min = base.take + round_up(std::max(box.take_min, hull_take(box.give_min)) - base.take, take_step);
            if (box.take_min > box.take_max) return false;
            box.give_max = std::min(box.give_max, hull_give(box.take_max));
            const Int best = std::clamp(points[summit()].take, box.take_min, box.take_max);
            gain = hull_give(best) - best;
        } else {
            if (box.give_min > base.give)
                box.take_min = std::max(box.take_min, points[first_giving(box.give_min)].take);
            if (box.take_min > box.take_max) return false;
            const int first = last_within(box.take_min), last = last_within(box.take_max);
            box.give_max = std::min(box.give_max, points[last].give);
            gain = points[first].give - box.take_min;
            if (last - first > 8)
                gain = std::max(gain, std::min(rising[last], falling[first + 1]));
            else
                for (int k = first + 1; k <= last; ++k) gain = std::max(gain, points[k].gain());
        }
        box.gain_max = std::min({box.gain_max, gain, box.give_max - box.take_min});
        return box.give_min <= box.give_max;
    }

    // A subset of high gain for a tightened box, as a count for each row. It may take less than `take_min`.
    std::vector<Int> pick(const Box& box) const {
        std::vector<Int> counts;
        for (const Range& range : ranges) counts.push_back(range.least);
        if (fluid) {
            Int room = std::clamp(points[summit()].take, box.take_min, box.take_max) - points.front().take;
            for (const Item& item : items) {
                const Int count = item.take ? std::min(item.count, room / item.take) : item.count;
                counts[item.row] += count;
                room -= count * item.take;
            }
            return counts;
        }
        int best = last_within(box.take_min);
        Int gain = points[best].give - box.take_min;
        for (int k = best + 1, last = last_within(box.take_max); k <= last; ++k) {
            if (points[k].gain() < gain) continue;
            best = k;
            gain = points[k].gain();
        }
        for (int link = points[best].link; link >= 0; link = trail[link].before)
            counts[trail[link].row] += trail[link].count;
        return counts;
    }

  private:
    struct Point {
        Int take, give;
        int link;  // into `trail`
        Int gain() const { return give - take; }
    };
    struct Item {
        Int take, give, count;
        int row;
    };
    struct Link {
        int before, row;
        Int count;
    };

    std::vector<Range> ranges;
    std::vector<Item> items;  // by falling give / take
    std::vector<Point> points;
    std::vector<Link> trail;
    std::vector<Int> rising, falling;  // the largest gain up to a point, and from it on
    Int take_step = 0, give_step = 0;
    bool fluid = false;

    static Int round_down(Int value, Int step) { return step ? value / step * step : value; }
    static Int round_up(Int value, Int step) { return step ? ceil_div(value, step) * step : value; }

    // Nemhauser and Ullmann's merging, with a row's count split into powers of two.
    bool list_points(Point base, Int take_limit, Int effort_limit) {
        points = {base};
        std::vector<Point> merged;
        Int pieces = 0;
        for (const Item& item : items)
            for (Int left = item.count; left; left /= 2) ++pieces;
        for (const Item& item : items)
            for (Int left = item.count, size = 1; left; left -= size, size = std::min(2 * size, left)) {
                if (effort + 2 * length(points) * pieces > effort_limit) return false;  // the points seldom get fewer
                effort += 2 * length(points);
                --pieces;
                const Int take = size * item.take, give = size * item.give;
                const int count = length(points), movable = last_within(take_limit - take) + 1;
                merged.clear();
                for (int stay = 0, move = 0; stay < count || move < movable;) {
                    const bool stays =
                        move == movable || (stay < count && points[stay].take <= points[move].take + take);
                    Point next = points[stays ? stay++ : move++];
                    if (!stays) {
                        next.take += take;
                        next.give += give;
                    }
                    if (!merged.empty() && next.give <= merged.back().give) continue;
                    if (!stays) {
                        trail.push_back({next.link, item.row, size});
                        next.link = length(trail) - 1;
                    }
                    if (!merged.empty() && merged.back().take == next.take) merged.pop_back();
                    merged.push_back(next);
                }
                points.swap(merged);
            }
        return true;
    }

    // std::partition_point, but with branches in every build. The tree asks for the same few points again and again, so
    // the processor guesses them, and conditional moves would be slower.
    template <class Test>
    int count_leading(Test holds) const {
        int low = 0;
        int high = length(points);
        while (low < high) {
            const int middle = (low + high) / 2;
            if (__builtin_expect(holds(points[middle]), true))
                low = middle + 1;
            else
                high = middle;
        }
        return low;
    }

    int last_within(Int take) const {
        if (take >= points.back().take) return length(points) - 1;
        const auto within = [take](const Point& point) { return point.take <= take; };
        return count_leading(within) - 1;
    }

    int first_giving(Int give) const {
        const auto short_of = [give](const Point& point) { return point.give < give; };
        return count_leading(short_of);
    }

    // The last corner of the hull up to which the gain does not fall.
    int summit() const {
        const auto gaining = [](const Item& item) { return item.give >= item.take; };
        return static_cast<int>(std::partition_point(items.begin(), items.end(), gaining) - items.begin());
    }

    Int hull_give(Int take) const {
        const int k = last_within(take);
        if (k == length(items)) return points[k].give;
        return points[k].give + scaled(take - points[k].take, items[k].give, items[k].take, 0);
    }

    Int hull_take(Int give) const {
        const int k = first_giving(give) - 1;
        if (k < 0) return points[0].take;
        if (k == length(items)) return HUGE_TIME;
        return points[k].take + scaled(give - points[k].give, items[k].take, items[k].give, items[k].give - 1);
    }

    // (value * top + bias) / bottom; the wide division is slow, so it is kept for when it is needed.
    static Int scaled(Int value, Int top, Int bottom, Int bias) {
        const Wide product = Wide{value} * top + bias;
        return product < HUGE_TIME ? static_cast<Int>(product) / bottom : static_cast<Int>(product / bottom);
    }
};
