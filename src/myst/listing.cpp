#include "myst/listing.hpp"

#include <fmt/core.h>

#include <bit>
#include <cmath>
#include <limits>

#include "myst/text.hpp"
#include "support/assembly_text.hpp"

namespace menagerie::myst {
namespace {

std::string formatName(const std::string& name) { return assembly::isName(name) ? name : assembly::quote(name); }

struct LiteralFormatter {
    std::string operator()(Nil /*nil*/) const { return "nil"; }
    std::string operator()(bool truth) const { return truth ? "true" : "false"; }
    std::string operator()(std::int64_t integer) const { return std::to_string(integer); }
    std::string operator()(const std::string& text) const { return assembly::quote(text); }
    std::string operator()(const Symbol& symbol) const { return ':' + formatName(symbol.name); }
    std::string operator()(double real) const {
        const auto bits = std::bit_cast<std::uint64_t>(real);
        const bool isOddNan =
            std::isnan(real) && bits != std::bit_cast<std::uint64_t>(std::numeric_limits<double>::quiet_NaN());
        return isOddNan ? fmt::format("nan(0x{:x})", bits) : textOf(real);
    }
};

}  // namespace

std::string format(const Program& program, std::size_t index) {
    const Statement& statement = program[index];
    const OpcodeInfo& info = *statement.info;
    if (info.operand == Operand::None) return std::string(info.name);
    const bool leadsToLabel = info.operand == Operand::Index && statement.target < program.size() &&
                              program[statement.target].info->operand == Operand::NewLabel;
    const Literal& operand = leadsToLabel ? program[statement.target].operand : statement.operand;
    const bool named = leadsToLabel || isName(info.operand);
    return fmt::format("{} {}", info.name,
                       named ? formatName(std::get<std::string>(operand)) : std::visit(LiteralFormatter{}, operand));
}

std::string summaryOf(const Value& value) {
    constexpr std::size_t kBytesShown = 20;
    switch (value.kind()) {
        case Kind::Array: return fmt::format("[{} items]", value.collection().items.size());
        case Kind::Map: return fmt::format("{{{} entries}}", value.collection().items.size() / 2);
        case Kind::String:
            return assembly::quote(value.bytes().substr(0, kBytesShown)) +
                   (value.bytes().size() > kBytesShown ? "..." : "");
        default: return std::visit(LiteralFormatter{}, value.asLiteral().value_or(Nil{}));
    }
}

std::string listingOf(const Program& program, Allowance allowance) {
    std::string text;
    for (std::size_t index = 0; index < program.size(); ++index) {
        const char* const indent = program[index].info->operand == Operand::NewLabel ? "" : "    ";
        const std::string line = fmt::format("{:<39} # {}\n", indent + format(program, index), index);
        allowance.spend(2 * line.size());
        text += line;
    }
    return text;
}

}  // namespace menagerie::myst
