#pragma once

#include <fmt/format.h>

#include <array>
#include <random>
#include <string>

#include "beast/footprint.hpp"
#include "common/export_run.hpp"

namespace menagerie::testing {

/// Makes BEAST programs with the inputs `a`, `b` and `v`, and the outputs `x`, `y` and `w`.
class RandomAssembly {
public:
    explicit RandomAssembly(std::uint32_t seed) : random_(seed) {}

    /// Mostly small bytes, which are operators and indices, so that many get past their first instruction.
    std::string bytes() {
        std::string source(kPorts);
        for (int count = below(90); count > 0; --count) {
            source += fmt::format(".byte {}\n", below(3) > 0 ? below(2) * below(4) : below(below(8) > 0 ? 0x4d : 256));
        }
        return source;
    }

    /// Any operators on declared variables, with jumps among them. Only a wild one undeclares, computes its jumps, or
    /// lets links and stacks go anywhere. Each jump back uses up fuel, so that most runs end.
    std::string program(bool isWild) {
        isWild_ = isWild;
        length_ = 2 + below(30);
        std::string source = fmt::format(
            "{}.var c, d, fuel, items[4]\n.link p, q\nstring 0, \"\\xff\\n\"\nstring 1, \"ab\"\n"
            "set p, &items + 1\nset q, &c\nset fuel, {}\n",
            kPorts, 1 + below(200));
        for (line_ = 0; line_ < length_; ++line_) source += fmt::format("at{}: {}\n", line_, instruction());
        return source + fmt::format("at{}: print c\nprint items[2]\n", length_);
    }

    /// Only jumps and prints, which tangles the flow in every way.
    std::string maze() {
        length_ = 2 + below(14);
        const int wayBack = 3 + below(12);
        std::string source = fmt::format("{}.var c, fuel\nset fuel, 30\n", kPorts);
        for (line_ = 0; line_ < length_; ++line_) {
            source += fmt::format("at{}:\n", line_);
            if (below(4) > 0) source += fmt::format("rol a, 1\nadd x, {}\nprint x\n", line_);
            if (below(wayBack) < 2) {
                source += fmt::format("sub fuel, 1\njlz fuel, at{}\n{} at{}\n", line_ + 1 + below(length_ - line_),
                                      below(2) == 0 ? "jmp" : "jlz a,", below(line_ + 1));
            } else {
                constexpr std::array kJumps{"jlz a,", "jlz a,", "jgz a,", "jgz b,", "jmp"};
                source += fmt::format("{} at{}\n", kJumps[below(kJumps.size())], line_ + 1 + below(length_ - line_));
            }
        }
        return source + fmt::format("at{}: print a\nprint b\nprint x\n", length_);
    }

    Inputs inputs() {
        std::vector<std::int32_t> items(below(4));
        for (std::int32_t& item : items) item = number();
        const std::int32_t a = below(2) == 0 ? number() : static_cast<std::int32_t>(random_());
        return {fmt::format("a={}", a), fmt::format("b={}", number()), fmt::format("v={}", fmt::join(items, ","))};
    }

private:
    static constexpr std::string_view kPorts =
        ".input a = 3\n.input b\n.output x\n.output y[2]\n.input v[..3] = 7\n.output w[..5]\n";

    int below(int limit) { return static_cast<int>(random_() % limit); }

    std::int32_t number() {
        constexpr std::array kEdges{0, -1, 1, 31, 32, -128, INT32_MIN, INT32_MAX};
        if (below(3) > 0) return below(14) - 2;
        return below(2) == 0 ? kEdges[below(kEdges.size())] : static_cast<std::int32_t>(random_());
    }

    std::string variable() {
        constexpr std::array kTame{"a", "b", "c", "c", "d", "d", "x", "*x", "y[1]", "*p", "*q", "items[1]", "v[1]"};
        constexpr std::array kWild{"p", "q", "v", "w", "$5"};
        return isWild_ && below(8) == 0 ? kWild[below(kWild.size())] : kTame[below(kTame.size())];
    }

    std::string operand(beast::Operand kind) {
        using enum beast::Operand;
        switch (kind) {
            case Constant: return std::to_string(number());
            case VariableIndex: return fmt::format("${}", below(28));
            case StringIndex: return std::to_string(below(isWild_ ? 3 : 2));
            case Address:
            case Offset: return fmt::format("at{}", line_ + 1 + below(length_ - line_));
            case FirstByte:
            case SecondByte: return std::to_string(static_cast<std::int8_t>(number()));
            case Type:
            case Flag: return std::to_string(below(2));
            case Text: return R"("?\0\"")";
            default: return variable();
        }
    }

    std::string instruction() {
        if (below(8) == 0) return fmt::format("sub fuel, 1\njgz fuel, at{}", below(line_ + 1));
        if (below(20) == 0) return fmt::format("set p, {}\nmod p, 2\nadd p, &items + 1", variable());
        if (isWild_ && below(30) == 0) return fmt::format("set d, at{} + {}\njgz a, d", below(length_), below(4) / 3);
        for (;;) {
            const beast::Operator& row = beast::kOperators[below(beast::kOperators.size())];
            const beast::Footprint footprint = footprintOf(beast::Instruction{.opcode = row.opcode});
            if (footprint.usesRandom || row.opcode == beast::OpCode::PerformSystemCall) continue;
            const bool isRisky = (footprint.jumps && !footprint.target) ||
                                 (!footprint.computes && row.opcode != beast::OpCode::PrintVariable);
            if (isRisky && below(isWild_ ? 2 : 40) > 0) continue;
            std::vector<std::string> operands;
            for (const beast::Operand kind : row.written) operands.push_back(operand(kind));
            if (footprint.usesStack && (!isWild_ || below(2) == 0)) {
                operands[std::ranges::find(row.written, beast::Operand::A) - row.written.begin()] =
                    below(2) ? "v" : "w";
            }
            return fmt::format("{} {}", row.mnemonic, fmt::join(operands, ", "));
        }
    }

    std::mt19937 random_;
    bool isWild_ = false;
    int length_ = 0;
    int line_ = 0;
};

}  // namespace menagerie::testing
