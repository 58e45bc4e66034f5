#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "outline/outline.hpp"

namespace menagerie::testing {

/// The values of an outline's variables and lists, by slot.
struct OutlineState {
    std::vector<std::int32_t> variables;
    std::vector<std::vector<std::int32_t>> lists;

    bool operator==(const OutlineState&) const = default;
};

/// Makes well-formed outlines, and states for them to start in.
class RandomOutlines {
public:
    /// With `searchKindsOnly`, there is no printing, no Require and no routine.
    explicit RandomOutlines(std::uint32_t seed, bool searchKindsOnly = false)
        : random_(seed), searchKindsOnly_(searchKindsOnly) {}

    outline::Outline next() {
        using outline::Role;
        made_ = {};
        made_.variables = {{"a", Role::Input}, {"t1", Role::Input}, {"x", Role::Output}, {"y", Role::Output}, {"i"}};
        made_.lists = {{"v", Role::Input, below(7)}, {"w", Role::Output, below(40)}, {"loop1", Role::Local, below(40)}};
        for (outline::List& list : made_.lists)
            list.length = list.role == Role::Input ? 0 : below(list.capacity / 4 + 1);
        made_.texts = {"yes", "\"no\"\r\n"};
        if (!searchKindsOnly_) {
            if (below(4) == 0) made_.texts.push_back(std::string(256 + below(2) * 300, 'z') + '!');
            for (int count = below(3); count > 0; --count) made_.routines.push_back({"x", statements()});
        }
        made_.main = statements();
        return made_;
    }

    /// Inputs are random, and all else is as the outline says.
    OutlineState startOf(const outline::Outline& program) {
        OutlineState state;
        for (const outline::Variable& variable : program.variables) {
            state.variables.push_back(variable.role == outline::Role::Input ? number() : 0);
        }
        for (const outline::List& list : program.lists) {
            const bool isInput = list.role == outline::Role::Input;
            auto& items = state.lists.emplace_back(isInput ? below(list.capacity + 1) : list.length);
            if (isInput) std::ranges::generate(items, [this] { return number(); });
        }
        return state;
    }

    /// Mostly small, and often at an edge.
    std::int32_t number() {
        static constexpr std::array kEdges{INT32_MIN, INT32_MIN + 1, INT32_MAX, INT32_MAX - 1,
                                           1 << 30,   -(1 << 30),    -1,        0};
        switch (below(8)) {
            case 0: return kEdges[below(kEdges.size())];
            case 1: return static_cast<std::int32_t>(random_()) >> below(32);
            default: return below(12) - 3;
        }
    }

private:
    using Kind = outline::Kind;

    int below(std::size_t count) { return static_cast<int>(random_() % count); }
    void put(Kind kind, int slot = 0, std::int32_t value = 0) {
        code_.push_back({kind, static_cast<std::uint16_t>(slot), value});
    }

    outline::Code statements() {
        code_.clear();
        for (int count = 1 + below(6); count > 0; --count) statement(3);
        return code_;
    }

    void block(int depth) {
        for (int count = below(4); count > 0; --count) statement(depth - 1);
    }

    void expression(int depth) {
        const bool isLeaf = depth == 0 || below(4) == 0;
        const auto kind = static_cast<Kind>(below(static_cast<std::size_t>(isLeaf ? Kind::Item : Kind::Set)));
        switch (kind) {
            case Kind::Constant: return put(kind, 0, number());
            case Kind::Label: return below(4) == 0 ? put(kind, 1, 1) : put(Kind::Variable, below(2));
            case Kind::Variable: return put(kind, below(made_.variables.size()));
            case Kind::Counter: return put(kind, below(5) / 2);
            default: put(kind, kind <= Kind::ItemFromEnd ? below(made_.lists.size()) : 0);
        }
        for (int count = outline::infoOf(kind).operands; count > 0; --count) expression(depth - 1);
    }

    /// Most run over a list or to a small number, so that they end.
    void countedLoop(int depth) {
        put(below(3) == 0 ? Kind::CountThrough : Kind::CountBelow);
        below(3) == 0 ? expression(1) : put(Kind::Constant, 0, below(2));
        below(2) == 0 ? expression(1) : put(Kind::Length, below(made_.lists.size()));
        below(3) == 0 ? expression(1) : put(Kind::Constant, 0, 1);
        block(depth);
        put(Kind::End);
    }

    void conditional(Kind kind, int depth) {
        put(kind);
        expression(2);
        block(depth);
        if (kind == Kind::If && below(2) == 0) {
            put(Kind::Else);
            block(depth);
        }
        if (kind == Kind::While && below(3) > 0) put(Kind::Break);
        put(Kind::End);
    }

    void simple(Kind kind, std::size_t slots, int depth) {
        put(kind, below(slots));
        for (int count = outline::infoOf(kind).operands; count > 0; --count) expression(depth);
    }

    void statement(int depth) {
        const int choice = below(searchKindsOnly_ ? 32 : 42);
        if (choice < 3 && depth > 0) return conditional(Kind::If, depth);
        if (choice < 4 && depth > 0) return conditional(Kind::While, depth);
        if (choice < 9 && depth > 0) return countedLoop(depth);
        if (choice < 22) return simple(Kind::Set, made_.variables.size(), 3);
        if (choice < 26) return simple(Kind::Store, made_.lists.size(), 1);
        if (choice < 29) return simple(Kind::Append, made_.lists.size(), 2);
        if (choice < 30) return simple(Kind::Resize, made_.lists.size(), 0);
        if (choice < 32) {
            simple(Kind::If, 1, 1);
            put(below(4) == 0 ? Kind::Stop : Kind::Break);
            return put(Kind::End);
        }
        if (choice < 36) return simple(Kind::PrintNumber, 1, 3);
        if (choice < 38) {
            put(Kind::PrintText);
            if (below(2) == 0) return put(Kind::Constant, 0, below(made_.texts.size()));
            put(Kind::And);
            put(Kind::Constant, 0, below(4) == 0 ? 3 : 1);
            return expression(1);
        }
        if (choice < 39) return below(2) == 0 ? put(Kind::Return) : simple(Kind::Require, made_.texts.size(), 1);
        if (!made_.routines.empty()) put(Kind::Call, below(made_.routines.size()));
    }

    std::mt19937 random_;
    bool searchKindsOnly_;
    outline::Outline made_;
    outline::Code code_;
};

/// Runs an outline in the plainest way, as a reference. It shares no arithmetic with the product.
class OutlineEvaluator {
public:
    enum class Ending : std::uint8_t { Finished, Faulted, TooLong };

    struct Result {
        Ending ending = Ending::Finished;
        OutlineState state;
        std::string printed{};
    };

    /// Gives up after `mostSteps` statements and passes of loops.
    static Result run(const outline::Outline& program, OutlineState start, std::int64_t mostSteps = 2000) {
        OutlineEvaluator evaluator(program, std::move(start), mostSteps);
        evaluator.runRoutine(program.main);
        return std::move(evaluator.result_);
    }

private:
    using Kind = outline::Kind;
    enum class Flow : std::uint8_t { Next, Break, Return, Halt };

    struct Frame {
        const outline::Code& code;
        std::vector<std::int32_t> counters{};
        int loops = 0;
    };

    OutlineEvaluator(const outline::Outline& program, OutlineState start, std::int64_t mostSteps)
        : program_(program), result_{.state = std::move(start)}, stepsLeft_(mostSteps) {}

    Flow halt(Ending ending) {
        result_.ending = ending;
        return Flow::Halt;
    }

    std::array<std::int64_t, 3> operandsOf(const Frame& frame, std::size_t& position) {
        std::array<std::int64_t, 3> values{};
        const int count = outline::infoOf(frame.code[position++].kind).operands;
        for (int index = 0; index < count; ++index) values[index] = static_cast<std::int32_t>(valueOf(frame, position));
        return values;
    }

    std::int64_t valueOf(const Frame& frame, std::size_t& position) {
        const outline::Node node = frame.code[position];
        const auto [a, b, c] = operandsOf(frame, position);
        switch (node.kind) {
            case Kind::Variable: return result_.state.variables[node.slot];
            case Kind::Counter: return node.slot < frame.counters.size() ? frame.counters.rbegin()[node.slot] : 0;
            case Kind::Length: return std::ssize(result_.state.lists[node.slot]);
            case Kind::Item:
            case Kind::ItemFromEnd: {
                const auto& items = result_.state.lists[node.slot];
                if (a < 0 || a >= std::ssize(items)) return 0;
                return node.kind == Kind::Item ? items[a] : items.rbegin()[a];
            }
            case Kind::Absolute: return std::abs(a);
            case Kind::Add: return a + b;
            case Kind::Subtract: return a - b;
            case Kind::Multiply: return a * b;
            case Kind::Divide: return b == 0 ? 0 : a / b;
            case Kind::Remainder: return b == 0 ? 0 : a % b;
            case Kind::Minimum: return std::min(a, b);
            case Kind::Maximum: return std::max(a, b);
            case Kind::Less: return a < b;
            case Kind::LessOrEqual: return a <= b;
            case Kind::Equal: return a == b;
            case Kind::NotEqual: return a != b;
            case Kind::And: return a & b;
            case Kind::Or: return a | b;
            case Kind::Xor: return a ^ b;
            case Kind::Choose: return a != 0 ? b : c;
            default: return node.value;
        }
    }

    Flow runRoutine(const outline::Code& code) {
        Frame frame{code};
        return runBlock(frame, 0) == Flow::Halt ? Flow::Halt : Flow::Next;
    }

    static bool endsBlock(const Frame& frame, std::size_t position) {
        const outline::Code& code = frame.code;
        return position == code.size() || code[position].kind == Kind::Else || code[position].kind == Kind::End;
    }

    Flow runBlock(Frame& frame, std::size_t position) {
        for (; !endsBlock(frame, position); position = outline::endOfStatement(frame.code, position)) {
            if (const Flow flow = runStatement(frame, position); flow != Flow::Next) return flow;
        }
        return Flow::Next;
    }

    Flow runLoop(Frame& frame, std::size_t start) {
        const Kind kind = frame.code[start].kind;
        std::size_t body = start;
        const auto [first, limit, step] = operandsOf(frame, body);
        const auto goesOn = [&, last = kind == Kind::CountBelow ? limit - 1 : limit] {
            std::size_t position = start;
            return kind == Kind::While ? operandsOf(frame, position)[0] != 0 : frame.counters.back() <= last;
        };
        if (kind != Kind::While) frame.counters.push_back(static_cast<std::int32_t>(first));
        ++frame.loops;
        Flow flow = Flow::Next;
        while (flow == Flow::Next && goesOn()) {
            flow = --stepsLeft_ < 0 ? halt(Ending::TooLong) : runBlock(frame, body);
            if (kind == Kind::While) continue;
            frame.counters.back() = static_cast<std::int32_t>(frame.counters.back() + std::max<std::int64_t>(step, 1));
        }
        --frame.loops;
        if (kind != Kind::While) frame.counters.pop_back();
        return flow == Flow::Break ? Flow::Next : flow;
    }

    Flow changeList(outline::Node node, std::int64_t a, std::int64_t b) {
        std::vector<std::int32_t>& items = result_.state.lists[node.slot];
        if (node.kind == Kind::Store) {
            if (a >= 0 && a < std::ssize(items)) items[a] = static_cast<std::int32_t>(b);
            return Flow::Next;
        }
        const std::int64_t length = node.kind == Kind::Append ? std::ssize(items) + 1 : a;
        if (length < 0 || length > program_.lists[node.slot].capacity) return halt(Ending::Faulted);
        items.resize(length, node.kind == Kind::Append ? static_cast<std::int32_t>(a) : 0);
        return Flow::Next;
    }

    Flow runStatement(Frame& frame, std::size_t position) {
        if (--stepsLeft_ < 0) return halt(Ending::TooLong);
        const outline::Node node = frame.code[position];
        if (outline::isLoop(node.kind)) return runLoop(frame, position);
        const auto [a, b, c] = operandsOf(frame, position);
        switch (node.kind) {
            case Kind::Set: result_.state.variables[node.slot] = static_cast<std::int32_t>(a); return Flow::Next;
            case Kind::Store:
            case Kind::Append:
            case Kind::Resize: return changeList(node, a, b);
            case Kind::If:
                if (a != 0) return runBlock(frame, position);
                while (!endsBlock(frame, position)) position = outline::endOfStatement(frame.code, position);
                return frame.code[position].kind == Kind::Else ? runBlock(frame, position + 1) : Flow::Next;
            case Kind::Break: return frame.loops > 0 ? Flow::Break : Flow::Next;
            case Kind::PrintNumber: result_.printed += std::to_string(a); return Flow::Next;
            case Kind::PrintText:
                if (a < 0 || a >= std::ssize(program_.texts)) return halt(Ending::Faulted);
                result_.printed += program_.texts[a];
                return Flow::Next;
            case Kind::Require: return a != 0 ? Flow::Next : halt(Ending::Faulted);
            case Kind::Call: return runRoutine(program_.routines[node.slot].code);
            case Kind::Return: return Flow::Return;
            default: return Flow::Halt;
        }
    }

    const outline::Outline& program_;
    Result result_;
    std::int64_t stepsLeft_;
};

}  // namespace menagerie::testing
