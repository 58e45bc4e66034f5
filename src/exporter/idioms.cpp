#include "exporter/idioms.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <sstream>
#include <string>

#include "beast/instruction.hpp"

namespace menagerie::exporter {
namespace {

/// Reads code against patterns, which are assembly without commas or line breaks. A small letter stands for a variable,
/// and a capital for a number or a label; each means the same throughout.
class Matcher {
public:
    Matcher(std::string_view code, std::int32_t address) : code_(code), address_(address) {}

    /// Moves past the pattern if it comes next.
    bool accept(const char* pattern) {
        Matcher trial = *this;
        std::istringstream words(pattern);
        for (std::string word; words >> word;) {
            if (!(word.ends_with(':') ? trial.bind(word[0], trial.address_) : trial.take(word, words))) return false;
        }
        *this = trial;
        return true;
    }

    [[nodiscard]] std::int32_t operator[](char letter) const { return meanings_.at(letter); }

    /// Completes an idiom whose result is `t` and whose operands are `a` and `b`; nothing if two letters are one
    /// variable.
    [[nodiscard]] std::optional<Idiom> complete(Idiom idiom) const {
        std::set<std::int32_t> variables;
        for (const auto& [letter, index] : meanings_) {
            if (letter < 'a') continue;
            if (!variables.insert(index).second) return std::nullopt;
            if (letter != 't') idiom.spoiled.push_back(index);
        }
        idiom.result = meanings_.at('t');
        idiom.left = meanings_.at('a');
        idiom.right = meanings_.at('b');
        idiom.next = address_;
        return idiom;
    }

private:
    bool bind(char letter, std::int32_t value) { return meanings_.try_emplace(letter, value).first->second == value; }

    bool take(std::string_view mnemonic, std::istream& words) {
        beast::Instruction instruction;
        if (!beast::contains(code_, address_) || decode(code_, address_, instruction)) return false;
        address_ = instruction.next;
        const beast::Operator& row = beast::operatorOf(instruction.opcode);
        return row.mnemonic == mnemonic && std::ranges::all_of(row.written, [&](beast::Operand operand) {
                   std::string word;
                   words >> word;
                   if (isVariable(operand) != (word[0] >= 'a')) return false;
                   if (isVariable(operand)) {
                       const beast::Reference reference = instruction.variable(operand);
                       return !reference.follow && bind(word[0], reference.index);
                   }
                   const std::int32_t number = instruction.number(operand);
                   return word[0] >= 'A' ? bind(word[0], number) : word == std::to_string(number);
               });
    }

    std::string_view code_;
    std::int32_t address_;
    std::map<char, std::int32_t> meanings_;
};

std::optional<Idiom> findProduct(Matcher code) {
    // This only saves passes; the loop is right for any sign.
    code.accept("jez b D  jgz b L  sub t a  set a t  not b");
    if (!code.accept("L: set l 1  and l b  jez l E  add t a  E: shl a 1  shr b 1  jgz b L  D:")) return std::nullopt;
    return code.complete({Op::Multiply});
}

std::optional<Idiom> findQuotient(Matcher code) {
    Idiom idiom{Op::Divide};
    idiom.faultsOnZero = !code.accept("jez b D");
    if (!code.accept("set r a  mod r b  sub a r")) return std::nullopt;
    if (!code.accept("set m 0  sub m b  and m b")) {
        if (!code.accept("set m K")) return std::nullopt;
        idiom.lowestBitOfRight = code['K'];
    }
    if (!code.accept("set w 1")) return std::nullopt;
    idiom.needsNaturalRight = !code.accept("set r a  xor r b  lt r r 0  jez r L");
    idiom.needsNaturalLeft = idiom.needsNaturalRight && !code.accept("jgz a L");
    if (!idiom.needsNaturalLeft && !code.accept("set w -1  not b  add b 1")) return std::nullopt;
    const bool hasLoop =
        code.accept("L: jez a D  set r a  and r m  jez r N  sub a b  add t w  N: shl b 1  shl m 1  shl w 1  jmp L  D:");
    return hasLoop ? code.complete(idiom) : std::nullopt;
}

}  // namespace

std::optional<Idiom> findIdiom(std::string_view code, std::int32_t address) {
    Matcher matcher(code, address);
    if (code[address] != static_cast<char>(beast::OpCode::SetVariable) || !matcher.accept("set t 0"))
        return std::nullopt;
    const std::optional<Idiom> product = findProduct(matcher);
    return product ? product : findQuotient(matcher);
}

}  // namespace menagerie::exporter
