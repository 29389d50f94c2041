// The C interface that wire.py calls. Arguments and answers are flat lists of integers.
#pragma once

#include <cstring>
#include <string_view>

#include "problem.hpp"

#ifdef _WIN32
#define EXPORT extern "C" __declspec(dllexport)
#else
#define EXPORT extern "C" __attribute__((visibility("default")))
#endif

struct Reader {
    const Int* data;

    Int number() { return *data++; }
    int index() { return static_cast<int>(number()); }

    // A double travels as its bits.
    double real() {
        const Int bits = number();
        double value;
        std::memcpy(&value, &bits, sizeof value);
        return value;
    }

    Problem problem() {
        const Int pareto_effort = number();
        const bool detached = number(), items = number();
        std::vector<Family> families(index());
        for (Family& family : families) {
            family.setup = {number(), number()};
            family.transport = number();
            family.max_size = number();
            family.max_batches = number();
            family.rows.resize(index());
            for (Row& row : family.rows) row = {{number(), number()}, number()};
        }
        return Problem(std::move(families), detached, items, pareto_effort);
    }

    Schedule schedule() {
        Schedule batches(index());
        for (Batch& batch : batches) {
            batch.family = index();
            batch.jobs.resize(index());
            for (Share& share : batch.jobs) share = {index(), number()};
        }
        return batches;
    }
};

struct Writer {
    std::vector<Int> data;

    void number(Int value) { data.push_back(value); }

    void numbers(const std::vector<Int>& values) {
        number(length(values));
        data.insert(data.end(), values.begin(), values.end());
    }

    void reals(const std::vector<double>& values) {
        std::vector<Int> bits(values.size());
        if (!bits.empty()) std::memcpy(bits.data(), values.data(), sizeof(Int) * bits.size());
        numbers(bits);
    }

    void text(std::string_view letters) { numbers({letters.begin(), letters.end()}); }

    void batch(const Batch& one) {
        number(one.family);
        number(length(one.jobs));
        for (const Share& share : one.jobs) {
            number(share.row);
            number(share.count);
        }
    }

    void schedule(const Schedule& batches) {
        number(length(batches));
        for (const Batch& one : batches) batch(one);
    }
};

// One problem and one method at work on it, for one thread at a time.
struct Session {
    const Problem problem;
    Writer answer;

    explicit Session(Reader& in) : problem(in.problem()) {}
    virtual ~Session() = default;
    virtual Int effort() const = 0;
};

// The answer is its length, the effort so far, and what `body` wrote; or null if memory ran out.
template <class Body>
const Int* answered(Session& session, Body body) {
    try {
        std::vector<Int>& data = session.answer.data;
        data.assign(2, 0);
        body();
        data[0] = static_cast<Int>(data.size()) - 2;
        data[1] = session.effort();
        return data.data();
    } catch (const std::bad_alloc&) {
        return nullptr;
    }
}

// Each method's calls.hpp has a namespace of the method's name, with a `Session` that is made from a `Reader`.
#define OPEN(method)                                        \
    EXPORT ::Session* gz_##method##_open(const Int* data) { \
        try {                                               \
            Reader in{data};                                \
            return new Session(in);                         \
        } catch (const std::bad_alloc&) {                   \
            return nullptr;                                 \
        }                                                   \
    }

#define CALL(method, name)                                                                            \
    static void name(Session& session, Reader in, Writer& out);                                       \
    EXPORT const Int* gz_##method##_##name(::Session* any, const Int* data) {                         \
        return answered(*any, [&] { name(static_cast<Session&>(*any), Reader{data}, any->answer); }); \
    }                                                                                                 \
    static void name(Session& session, [[maybe_unused]] Reader in, [[maybe_unused]] Writer& out)
