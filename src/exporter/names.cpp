#include "exporter/names.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace menagerie::exporter {
namespace {

constexpr std::size_t kLongestIdentifier = 48;

bool isUpperCase(char byte) { return byte >= 'A' && byte <= 'Z'; }
bool isAsciiLetter(char byte) { return isUpperCase(byte) || (byte >= 'a' && byte <= 'z'); }
bool isAlphanumeric(char byte) { return isAsciiLetter(byte) || (byte >= '0' && byte <= '9'); }

std::string spellingOf(std::string_view name) {
    std::string spelling;
    for (const char byte : name.substr(0, kLongestIdentifier)) {
        if (isAlphanumeric(byte) || !spelling.ends_with('_')) spelling += isAlphanumeric(byte) ? byte : '_';
    }
    if (spelling.empty() || !isAsciiLetter(spelling[0])) spelling.insert(0, "v");
    // Names that begin like these may be macros of C's headers, or registers of Yazoo.
    if (spelling.size() > 1 && isUpperCase(spelling[0]) && (isUpperCase(spelling[1]) || spelling[1] == '_')) {
        for (char& byte : spelling) byte = isUpperCase(byte) ? static_cast<char>(byte - 'A' + 'a') : byte;
    }
    return spelling;
}

/// Hands out each identifier once, and none of an outer scope.
class NameScope {
public:
    explicit NameScope(const NameScope* outer) : outer_(outer) {}

    std::string claim(std::string_view name) {
        const std::string spelling = spellingOf(name);
        std::string identifier = spelling;
        while (has(identifier)) identifier = fmt::format("{}_{}", spelling, ++repeats_[spelling]);
        reserve(identifier);
        return identifier;
    }
    void reserve(std::string_view word) { taken_.emplace(word); }

private:
    [[nodiscard]] bool has(const std::string& word) const {
        return taken_.contains(word) || (outer_ != nullptr && outer_->has(word));
    }

    const NameScope* outer_;
    std::set<std::string> taken_;
    std::map<std::string, std::size_t> repeats_;
};

void forEachRoutine(const Program& program, auto visit) {
    std::ranges::for_each(program.routines, visit);
    visit(program.main);
    visit(program.showOutputs);
}

}  // namespace

std::set<std::int32_t> variablesOf(const Routine& routine) {
    std::set<std::int32_t> used(routine.parameters.begin(), routine.parameters.end());
    for (const Statement& statement : routine.body) {
        forEachRead(statement, [&](const Node& node) {
            if (node.op == Op::Variable || node.op == Op::Item) used.insert(node.number);
        });
    }
    forEachStatement(routine.body, [&](const Statement& statement) {
        if (statement.target) used.insert(statement.target->number);
    });
    return used;
}

std::set<std::int32_t> globalsOf(const Program& program) {
    std::set<std::int32_t> globals;
    for (std::int32_t number = 0; number < std::ssize(program.variables); ++number) {
        if (program.variables[number].scope == Variable::Scope::Port) globals.insert(number);
    }
    forEachRoutine(program, [&](const Routine& routine) {
        for (const std::int32_t number : variablesOf(routine)) {
            if (program.variables[number].scope == Variable::Scope::Shared) globals.insert(number);
        }
    });
    return globals;
}

std::vector<std::string> identifiersOf(const Program& program, std::string_view reserved) {
    NameScope global(nullptr);
    for (std::size_t start = 0; start < reserved.size();) {
        const std::string_view word = reserved.substr(start, reserved.find(' ', start) - start);
        global.reserve(word);
        start += word.size() + 1;
    }
    for (const Routine& routine : program.routines) global.reserve(routine.name);

    std::vector<std::string> identifiers(program.variables.size());
    for (const std::int32_t number : globalsOf(program)) {
        identifiers[number] = global.claim(program.variables[number].name);
    }
    forEachRoutine(program, [&](const Routine& routine) {
        NameScope local(&global);
        const std::set<std::int32_t> used = variablesOf(routine);
        // The user's names have the first choice.
        for (const bool isOurs : {false, true}) {
            for (const std::int32_t number : used) {
                if (identifiers[number].empty() && (number <= kNextPlace) == isOurs) {
                    identifiers[number] = local.claim(program.variables[number].name);
                }
            }
        }
    });
    return identifiers;
}

std::string commentText(std::string_view text) {
    std::string harmless(text);
    const auto isRisky = [](char byte) {
        return !isAlphanumeric(byte) && std::string_view(" .,-_+()").find(byte) == std::string_view::npos;
    };
    std::ranges::replace_if(harmless, isRisky, '_');
    return harmless;
}

}  // namespace menagerie::exporter
