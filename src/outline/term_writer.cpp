#include "outline/term_writer.hpp"

#include <fmt/core.h>

#include <bit>

namespace menagerie::outline {
namespace {

/// Past this, the loop that multiplies is shorter than the shifts and adds.
constexpr int kMostShiftedTerms = 6;

bool isItem(const Term& term) { return term.kind == Kind::Item || term.kind == Kind::ItemFromEnd; }
bool isSureItem(const Term& term) { return isItem(term) && !term.mayPassEnd && term.operands[0].range.low >= 0; }
bool isPowerOfTwo(const Term& term) {
    return term.isConstant() && term.value() > 0 && std::has_single_bit(static_cast<std::uint32_t>(term.value()));
}

}  // namespace

Operand TermWriter::valueOf(const Term& term) {
    return term.isConstant() ? Operand{std::to_string(term.value())} : variableOf(term);
}

Operand TermWriter::variableOf(const Term& term) {
    if (term.kind == Kind::Variable) return {term.name};
    return isSureItem(term) ? reach(term, {}) : copyOf(term);
}

Operand TermWriter::copyOf(const Term& term) {
    Operand copy = sheet_.scratch();
    assign(copy.text, term);
    return copy;
}

void TermWriter::assign(const std::string& target, const Term& term) {
    if (term.is(target)) return;
    if (term.isLeaf()) return sheet_.emit("set", {target, valueOf(term).text});
    const Term& left = term.operands.front();
    const Term& right = term.operands.back();
    switch (term.kind) {
        case Kind::Item:
        case Kind::ItemFromEnd: {
            const std::string missing = isSureItem(term) ? "" : sheet_.newLabel("skip");
            sheet_.emit("set", {target, reach(term, missing, target).text});
            if (!missing.empty()) sheet_.place(missing);
            return;
        }
        case Kind::Absolute: {
            if (left.range.low >= 0) return assign(target, left);
            const Operand value = variableOf(left);
            const Operand negated = value.text == target ? sheet_.scratch() : Operand{target};
            sheet_.emit("set", {negated.text, "0"});
            sheet_.emit("sub", {negated.text, value.text});
            return sheet_.emit("max", {target, negated.text, value.text});
        }
        case Kind::Add:
        case Kind::Subtract:
        case Kind::And:
        case Kind::Or:
        case Kind::Xor: return combine(target, term.kind, left, right);
        case Kind::Multiply: return multiply(target, left, right);
        case Kind::Divide: return divide(target, left, right);
        case Kind::Remainder: return takeRemainder(target, left, right);
        case Kind::Choose: return choose(target, term);
        case Kind::LessOrEqual:
            // The constant is not at the end of the integers, or the whole term would be a constant.
            if (right.isConstant()) return compare(target, Kind::Less, left, Term::constant(right.range.low + 1));
            if (left.isConstant()) return compare(target, Kind::Less, Term::constant(left.range.low - 1), right);
            compare(target, Kind::Less, right, left);
            return sheet_.emit("eq", {target, target, "0"});
        case Kind::NotEqual: compare(target, Kind::Equal, left, right); return sheet_.emit("eq", {target, target, "0"});
        default: return compare(target, term.kind, left, right);
    }
}

Operand TermWriter::load(const std::string& target, const Term& left, const Term& right, bool takesNumber) {
    if (left.is(target) || !right.reads(target)) {
        assign(target, left);
        return takesNumber ? valueOf(right) : variableOf(right);
    }
    Operand saved = copyOf(right);
    assign(target, left);
    return saved;
}

void TermWriter::combine(const std::string& target, Kind kind, const Term& left, const Term& right) {
    if (kind != Kind::And && right.range.is(0)) return assign(target, left);
    const bool takesNumber = kind == Kind::Add || kind == Kind::Subtract;
    // The operand that gains most from being worked out in the target goes there.
    const auto gain = [&](const Term& term) {
        if (term.reads(target)) return term.is(target) ? 4 : 3;
        if (term.isConstant()) return takesNumber ? -1 : 1;
        return term.isLeaf() || isSureItem(term) ? 0 : 2;
    };
    if (kind != Kind::Subtract && gain(right) > gain(left)) return combine(target, kind, right, left);
    sheet_.emit(infoOf(kind).name, {target, load(target, left, right, takesNumber).text});
}

void TermWriter::compare(const std::string& target, Kind kind, const Term& left, const Term& right) {
    const bool isMirrored = left.isConstant();
    const Term& first = isMirrored ? right : left;
    const Term& second = isMirrored ? left : right;
    const bool usesTarget = !first.isLeaf() && !isSureItem(first) && !second.reads(target);
    if (usesTarget) assign(target, first);
    const Operand firstValue = usesTarget ? Operand{target} : variableOf(first);
    sheet_.emit(isMirrored && kind == Kind::Less ? "gt" : infoOf(kind).name,
                {target, firstValue.text, valueOf(second).text});
}

void TermWriter::multiply(const std::string& target, const Term& left, const Term& right) {
    const auto cost = [](const Term& term) {
        return term.isConstant() && macros::termsOf(term.value()) <= kMostShiftedTerms ? 0 : term.range.magnitude();
    };
    if (cost(left) < cost(right)) return multiply(target, right, left);
    if (isPowerOfTwo(right)) {
        assign(target, left);
        macros::multiplyByConstant(sheet_, target, target, right.value());
    } else if (cost(right) == 0) {
        const Operand source = left.is(target) ? copyOf(left) : variableOf(left);
        macros::multiplyByConstant(sheet_, target, source.text, right.value());
    } else if (right.range.isWithin(0, 1)) {
        const Operand mask = sheet_.scratch();
        sheet_.emit("set", {mask.text, "0"});
        sheet_.emit("sub", {mask.text, variableOf(right).text});
        assign(target, left);
        sheet_.emit("and", {target, mask.text});
    } else {
        const macros::Consumed multiplicand = consume(left);
        macros::multiply(sheet_, target, multiplicand, consume(right));
    }
}

void TermWriter::divide(const std::string& target, const Term& left, const Term& right) {
    if (right.range.is(-1)) return combine(target, Kind::Subtract, Term::constant(0), left);
    if (isPowerOfTwo(right)) {
        assign(target, left);
        const int exponent = std::countr_zero(static_cast<std::uint32_t>(right.value()));
        return macros::divideByPowerOfTwo(sheet_, target, left.range, exponent);
    }
    const macros::Consumed dividend = consume(left);
    macros::divide(sheet_, target, dividend, consume(right));
}

void TermWriter::takeRemainder(const std::string& target, const Term& left, const Term& right) {
    Operand divisor = load(target, left, right, true);
    if (right.range.has(0)) {
        // A divisor of 0 would fault; 1 gives the remainder that is wanted.
        const Operand safe = sheet_.scratch();
        sheet_.emit("eq", {safe.text, divisor.text, "0"});
        sheet_.emit("add", {safe.text, divisor.text});
        divisor = safe;
    }
    sheet_.emit("mod", {target, divisor.text});
}

void TermWriter::choose(const std::string& target, const Term& term) {
    const std::string done = sheet_.newLabel("chosen");
    const Term& condition = term.operands[0];
    const Term& whenTrue = term.operands[1];
    const Term& whenFalse = term.operands[2];
    if (whenTrue.is(target)) {
        jumpIf(condition, true, done);
        assign(target, whenFalse);
    } else if (whenFalse.is(target) || (whenFalse.isLeaf() && !condition.reads(target) && !whenTrue.reads(target))) {
        assign(target, whenFalse);
        jumpIf(condition, false, done);
        assign(target, whenTrue);
    } else {
        const std::string otherwise = sheet_.newLabel("else");
        jumpIf(condition, false, otherwise);
        assign(target, whenTrue);
        sheet_.emit("jmp", {done});
        sheet_.place(otherwise);
        assign(target, whenFalse);
    }
    sheet_.place(done);
}

void TermWriter::jumpIf(const Term& condition, bool wanted, const std::string& label) {
    if (condition.isConstant() || !condition.range.has(0)) {
        if (condition.range.is(0) != wanted) sheet_.emit("jmp", {label});
        return;
    }
    const auto jumpOn = [&](std::string_view mnemonic, const Term& tested) {
        sheet_.emit(mnemonic, {variableOf(tested).text, label});
    };
    const auto jumpOnComparison = [&](Kind kind, const Term& left, const Term& right, bool holds) {
        if (kind == Kind::Less && holds && right.range.is(0)) return jumpOn("jlz", left);
        if (kind == Kind::Less && left.range.is(0) && (holds || right.range.low >= 0)) {
            return jumpOn(holds ? "jgz" : "jez", right);
        }
        const Operand truth = sheet_.scratch();
        compare(truth.text, kind, left, right);
        sheet_.emit(holds ? "jgz" : "jez", {truth.text, label});
    };
    const std::vector<Term>& sides = condition.operands;
    if (condition.kind == Kind::Less) return jumpOnComparison(Kind::Less, sides[0], sides[1], wanted);
    if (condition.kind == Kind::LessOrEqual) return jumpOnComparison(Kind::Less, sides[1], sides[0], !wanted);
    if (condition.kind == Kind::Equal || condition.kind == Kind::NotEqual) {
        const bool wantsEqual = wanted == (condition.kind == Kind::Equal);
        if (sides[1].range.is(0)) return jumpIf(sides[0], !wantsEqual, label);
        if (sides[0].range.is(0)) return jumpIf(sides[1], !wantsEqual, label);
        return jumpOnComparison(Kind::Equal, sides[0], sides[1], wantsEqual);
    }
    if (!wanted) return jumpOn("jez", condition);
    if (condition.range.low >= 0) return jumpOn("jgz", condition);
    jumpOnComparison(Kind::Equal, condition, Term::constant(0), false);
}

Operand TermWriter::reach(const Term& item, const std::string& missing, const std::string& zeroed) {
    const Term& index = item.operands[0];
    const auto skipUnless = [&](std::string_view mnemonic, const std::string& left, const std::string& right) {
        const Operand exists = zeroed.empty() ? sheet_.scratch() : Operand{zeroed};
        sheet_.emit(mnemonic, {exists.text, left, right});
        sheet_.emit("jez", {exists.text, missing});
    };
    if (index.isConstant() && item.kind == Kind::Item) {
        if (item.mayPassEnd) skipUnless("gt", item.name, std::to_string(index.value()));
        return {fmt::format("{}[{}]", item.name, index.value() + 1)};
    }

    const Operand link = sheet_.link();
    // Where nothing is checked, a constant in the index can go into the address of the list.
    const bool hasOffset =
        isSureItem(item) && item.kind == Kind::Item && index.kind == Kind::Subtract && index.operands[1].range.is(1);
    assign(link.text, hasOffset ? index.operands[0] : index);
    if (index.range.low < 0) skipUnless("gt", link.text, "-1");
    if (item.mayPassEnd) skipUnless("lt", link.text, item.name);
    if (item.kind == Kind::ItemFromEnd) {
        sheet_.emit("not", {link.text});
        sheet_.emit("add", {link.text, item.name});
    }
    sheet_.emit("add", {link.text, fmt::format("&{}{}", item.name, hasOffset ? "" : "[1]")});
    return {"*" + link.text, link.lease};
}

}  // namespace menagerie::outline
