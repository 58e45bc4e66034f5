#pragma once

#include <gtest/gtest.h>

#include <array>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

#include "native/compiler.hpp"

namespace menagerie::native::testing {

/// Writes one function over a few words of state, compiles it and runs it.
class Native : public ::testing::Test {
protected:
    static constexpr std::int64_t kExitCode = -7;

    /// Word `index` of the state, in an alias class of its own.
    Address word(std::int32_t index) { return {b.state(), index * 8, Storage::I64, {0, index}}; }
    Value load(std::int32_t index) { return b.load(word(index)); }
    ExitId exit() { return b.addExit({kExitCode, {}}); }
    Value less(Value left, Value right) { return b.compare(Comparison::Less, left, right); }
    template <typename Callee>
    Value addressOf(Callee* callee) {
        return b.integer(reinterpret_cast<std::intptr_t>(callee));
    }

    void when(Value condition, const std::function<void()>& body, bool cold = false) {
        const Label then = b.newLabel(cold);
        const Label done = b.newLabel();
        b.branch(condition, then, done);
        b.bind(then);
        body();
        b.bind(done);
    }

    /// Repeats `body` while word 0, which it then increments, is less than word 1.
    void loop(const std::function<void()>& body) {
        const Label head = b.newLabel();
        b.bind(head);
        when(less(load(0), load(1)), [&] {
            body();
            b.store(word(0), b.checkedAdd(load(0), b.integer(1), exit()));
            b.jump(head);
        });
    }

    void compile(bool listings = true) {
        compiled = space.compile(std::exchange(b, Builder(this)), {.listings = listings});
    }

    std::int64_t run() {
        EXPECT_TRUE(compiled.code) << compiled.reason;
        return compiled.code ? compiled.code.entry()(words.data(), this) : 0;
    }

    static int occurrences(std::string_view text, std::string_view part) {
        int count = 0;
        for (std::size_t at = text.find(part); at != std::string_view::npos; at = text.find(part, at + 1)) ++count;
        return count;
    }

    [[nodiscard]] int inIr(std::string_view part) const { return occurrences(compiled.optimizedIr, part); }

    /// How often `part` occurs in the hot blocks of the innermost loop.
    [[nodiscard]] int inSteadyState(std::string_view part, int loopNumber = 0) const {
        const std::string& text = compiled.optimizedIr;
        const std::string heading = ": in loop " + std::to_string(loopNumber);
        EXPECT_NE(occurrences(text, heading), 0) << text;
        int count = 0;
        for (std::size_t at = text.find(heading); at != std::string::npos; at = text.find(heading, at + 1))
            count += occurrences(std::string_view(text).substr(at, text.find("\nb", at) - at), part);
        return count;
    }

    CodeSpace space;
    Builder b{this};
    Compilation compiled;
    std::array<std::int64_t, 512> words{};
};

}  // namespace menagerie::native::testing
