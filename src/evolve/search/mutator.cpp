#include "evolve/search/mutator.hpp"

#include <algorithm>
#include <cmath>

#include "evolve/search/tidy.hpp"

namespace menagerie::evolve {

using outline::Kind;
using outline::Node;

namespace {

constexpr int kMostAttempts = 20;

bool isArithmetic(Kind kind) { return isExpression(kind) && infoOf(kind).operands == 2 && !isComparison(kind); }
bool beginsStatement(Kind kind) { return !isExpression(kind) && kind != Kind::Else && kind != Kind::End; }

bool isChoiceOfLabels(const outline::Code& code, std::size_t at) {
    if (code[at].kind != Kind::Choose) return code[at].kind == Kind::Label;
    const std::size_t first = endOfOperands(code, at + 1);
    return isChoiceOfLabels(code, first) && isChoiceOfLabels(code, endOfOperands(code, first));
}

}  // namespace

void Mutator::breed(Random& random, const Code& parent, const Code& donor, std::size_t mostNodes, Code& child) {
    random_ = &random;
    donor_ = &donor;
    for (int attempt = 0; attempt < kMostAttempts; ++attempt) {
        code_ = parent;
        do apply(anyChange());
        while (random.chance(0.25));
        if (isViable(parent) && code_.size() <= std::max(mostNodes, parent.size())) return code_.swap(child);
    }
    child = parent;
}

void Mutator::simplify(Random& random, const Code& parent, Code& child) {
    random_ = &random;
    donor_ = &parent;
    const std::size_t allowed = complexity(parent);
    for (int attempt = 0; attempt < kMostAttempts; ++attempt) {
        code_ = parent;
        apply(shrinkingChange());
        while (random.chance(0.5)) apply(random.chance(0.5) ? shrinkingChange() : anyChange());
        if (isViable(parent) && complexity(code_) <= allowed) return code_.swap(child);
    }
    child = parent;
}

void Mutator::apply(Change change) {
    grower_.prepare(*random_, code_);
    (this->*(code_.empty() ? &Mutator::addStatement : change))();
}

bool Mutator::isViable(const Code& parent) {
    if (blockDepth(code_) > kDeepestBlocks) return false;
    tidy(code_, problem_.frame);
    if (code_ == parent || hasEndlessLoop(code_)) return false;
    if (computesLabels(code_) && !computesLabels(parent)) return false;
    const std::size_t depth = loopDepth(code_);
    return depth <= 2 || depth <= loopDepth(parent);
}

/// Arithmetic that happens to give the right label's number would be unreadable, and could give no label at all.
bool Mutator::computesLabels(const Code& code) const {
    for (std::size_t at = 0; at < code.size(); ++at) {
        if (code[at].kind == Kind::Set && grower_.holdsLabels(code[at].slot) && !isChoiceOfLabels(code, at + 1))
            return true;
    }
    return false;
}

Mutator::Change Mutator::anyChange() {
    return random_->weighted<Change>({{&Mutator::addStatement, 15},
                                      {&Mutator::deleteStatement, 7},
                                      {&Mutator::replaceStatement, 4},
                                      {&Mutator::moveStatement, 3},
                                      {&Mutator::copyStatement, 6},
                                      {&Mutator::addBlock, 5},
                                      {&Mutator::deleteBlock, 2},
                                      {&Mutator::addVariable, 5},
                                      {&Mutator::addOperator, 16},
                                      {&Mutator::deleteOperator, 6},
                                      {&Mutator::replaceExpression, 16},
                                      {&Mutator::copyExpression, 4},
                                      {&Mutator::changeNode, 8},
                                      {&Mutator::changeConstant, 6},
                                      {&Mutator::swapOperands, 1}});
}

Mutator::Change Mutator::shrinkingChange() {
    return random_->weighted<Change>({{&Mutator::deleteStatement, 3},
                                      {&Mutator::deleteBlock, 1},
                                      {&Mutator::deleteOperator, 4},
                                      {&Mutator::inlineVariable, 1},
                                      {&Mutator::replaceExpression, 5},
                                      {&Mutator::replaceStatement, 1},
                                      {&Mutator::moveStatement, 1},
                                      {&Mutator::changeNode, 2},
                                      {&Mutator::changeConstant, 1},
                                      {&Mutator::swapOperands, 0.5}});
}

std::optional<Mutator::Site> Mutator::pick(const Code& code, auto isWanted, std::size_t from, std::size_t to) {
    candidates_.clear();
    for (std::size_t at = from; at < std::min(to, code.size()); ++at) {
        if (isWanted(code[at].kind)) candidates_.push_back(at);
    }
    if (candidates_.empty()) return std::nullopt;
    const std::size_t at = random_->among(candidates_);
    return Site{at, scopeAt(code, at)};
}

std::optional<Mutator::Site> Mutator::pickStatement(const Code& code) { return pick(code, beginsStatement); }

std::optional<Mutator::Site> Mutator::pickExpression(const Code& code, std::size_t from, std::size_t to) {
    return pick(code, outline::isExpression, from, to);
}

Mutator::Site Mutator::pickGap() {
    candidates_.assign(1, code_.size());
    for (std::size_t at = 0; at < code_.size(); at = endOfOperands(code_, at)) candidates_.push_back(at);
    const std::size_t at = random_->among(candidates_);
    return {at, scopeAt(code_, at)};
}

/// A block's own operands lie outside it, and its End inside.
Scope Mutator::scopeAt(const Code& code, std::size_t at) {
    scopes_.assign(1, {});
    for (std::size_t statement = 0; statement < at;) {
        const Kind kind = code[statement].kind;
        statement = endOfOperands(code, statement);
        if (opensBlock(kind) && statement <= at) scopes_.push_back(scopes_.back().within(kind));
        if (kind == Kind::End) scopes_.pop_back();
    }
    return scopes_.back();
}

void Mutator::take(const Code& code, std::size_t from, std::size_t to) {
    piece_.insert(piece_.end(), code.data() + from, code.data() + to);
}

void Mutator::splice(std::size_t from, std::size_t to) {
    const auto start = code_.begin() + static_cast<std::ptrdiff_t>(from);
    code_.insert(code_.erase(start, start + static_cast<std::ptrdiff_t>(to - from)), piece_.begin(), piece_.end());
    piece_.clear();
}

void Mutator::addStatement() {
    const Site gap = pickGap();
    grower_.statement(piece_, gap.scope);
    splice(gap.at, gap.at);
}

void Mutator::deleteStatement() {
    if (const auto site = pickStatement(code_)) splice(site->at, endOfStatement(code_, site->at));
}

void Mutator::replaceStatement() {
    const auto site = pickStatement(code_);
    if (!site) return;
    grower_.statement(piece_, site->scope);
    splice(site->at, endOfStatement(code_, site->at));
}

void Mutator::moveStatement() {
    const auto site = pickStatement(code_);
    if (!site) return;
    const std::size_t end = endOfStatement(code_, site->at);
    const Site gap = pickGap();
    Node* const nodes = code_.data();
    if (gap.at < site->at) std::rotate(nodes + gap.at, nodes + site->at, nodes + end);
    if (gap.at > end) std::rotate(nodes + site->at, nodes + end, nodes + gap.at);
}

/// From the donor as it is, or from the program itself with a change or two, as for one more case of a decision.
void Mutator::copyStatement() {
    const bool isOwn = random_->chance(0.5);
    const Code& source = isOwn ? code_ : *donor_;
    const auto site = pickStatement(source);
    if (!site) return;
    const std::size_t size = endOfStatement(source, site->at) - site->at;
    take(source, site->at, site->at + size);
    const std::size_t at = isOwn && random_->chance(0.5) ? site->at + size : pickGap().at;
    splice(at, at);
    for (int changes = isOwn ? random_->between(1, 2) : 0; changes > 0; --changes) {
        const auto isPlain = [](Kind kind) { return kind <= Kind::Variable || kind == Kind::Set; };
        if (const auto node = pick(code_, isPlain, at, at + size)) changeNodeAt(*node);
    }
}

void Mutator::addBlock() {
    const auto site = pickStatement(code_);
    if (!site) return;
    std::size_t end = endOfStatement(code_, site->at);
    while (end < code_.size() && beginsStatement(code_[end].kind) && random_->chance(0.3))
        end = endOfStatement(code_, end);

    const bool isLoop = random_->chance(0.3);
    if (isLoop) {
        grower_.loopHead(piece_, site->scope);
    } else if (infoOf(code_[site->at].kind).operands == 1 && code_[site->at + 1].kind != Kind::Label &&
               random_->chance(0.3)) {
        piece_.push_back({Kind::If});
        grower_.conditionOn(piece_, site->scope, {&code_[site->at + 1], endOfOperands(code_, site->at) - site->at - 1});
    } else {
        grower_.branchHead(piece_, site->scope);
    }
    const std::size_t body = site->at + piece_.size();
    take(code_, site->at, end);
    if (!isLoop && random_->chance(0.4)) {
        piece_.push_back({Kind::Else});
        grower_.statement(piece_, site->scope);
    }
    piece_.push_back({Kind::End});
    splice(site->at, end);
    // A loop whose body ignores it is seldom of use.
    if (const auto inner = isLoop ? pickExpression(code_, body, body + end - site->at) : std::nullopt) {
        grower_.leaf(piece_, inner->scope);
        splice(inner->at, endOfOperands(code_, inner->at));
    }
}

/// Keeps the body, or one of two branches.
void Mutator::deleteBlock() {
    const auto site = pick(code_, outline::opensBlock);
    if (!site) return;
    const std::size_t end = endOfStatement(code_, site->at);
    const std::size_t body = endOfOperands(code_, site->at);
    std::size_t middle = body;
    while (beginsStatement(code_[middle].kind)) middle = endOfStatement(code_, middle);
    if (code_[middle].kind == Kind::Else && random_->chance(0.5)) {
        take(code_, middle + 1, end - 1);
    } else {
        take(code_, body, middle);
    }
    splice(site->at, end);
}

/// A new variable has no effect until something reads it, so it gets its value and its use in one change.
void Mutator::addVariable() {
    const auto variable = grower_.freshVariable();
    const auto site = pickExpression(code_);
    if (!variable || !site || code_[site->at].kind == Kind::Label) return;
    const Node read{Kind::Variable, *variable};
    const std::size_t end = endOfOperands(code_, site->at);
    const bool isFold = site->scope.loops < 2 && random_->chance(0.2);
    const bool keepsValue = !isFold && random_->chance(0.4);
    if (keepsValue) {
        // The expression moves into the variable, where later changes can share it.
        piece_.push_back({Kind::Set, *variable});
        take(code_, site->at, end);
        std::size_t statement = site->at;
        while (isExpression(code_[statement].kind)) --statement;
        code_.erase(code_.begin() + static_cast<std::ptrdiff_t>(site->at) + 1,
                    code_.begin() + static_cast<std::ptrdiff_t>(end));
        code_[site->at] = read;
        splice(statement, statement);
    } else {
        const bool isCombined = random_->chance(0.3);
        if (isCombined) piece_.push_back({grower_.arithmetic()});
        if (isCombined) take(code_, site->at, end);
        piece_.push_back(read);
        splice(site->at, end);
    }
    grower_.allowReading(*variable);
    if (keepsValue && random_->chance(0.5)) return replaceExpression();
    if (isFold) {
        std::size_t statement = site->at;
        while (isExpression(code_[statement].kind)) --statement;
        grower_.fold(piece_, site->scope, *variable);
        return splice(statement, statement);
    }
    const Site gap = pickGap();
    grower_.assignment(piece_, gap.scope, *variable);
    splice(gap.at, gap.at);
}

/// Puts an assigned expression in place of one reading of its variable.
void Mutator::inlineVariable() {
    const auto set = pick(code_, [](Kind kind) { return kind == Kind::Set; });
    if (!set) return;
    const std::size_t end = endOfOperands(code_, set->at);
    const auto read = std::find(code_.begin() + static_cast<std::ptrdiff_t>(end), code_.end(),
                                Node{Kind::Variable, code_[set->at].slot});
    if (read == code_.end()) return;
    const auto at = static_cast<std::size_t>(read - code_.begin());
    take(code_, set->at + 1, end);
    splice(at, at + 1);
}

void Mutator::addOperator() {
    const auto site = pickExpression(code_);
    if (!site) return;
    const std::size_t end = endOfOperands(code_, site->at);
    const Node old = code_[site->at];
    if (old.kind == Kind::Label || random_->chance(0.08)) {
        piece_.push_back({Kind::Choose});
        grower_.condition(piece_, site->scope);
        if (old.kind == Kind::Label) {
            grower_.answer(piece_, site->scope, old);
        } else {
            grower_.number(piece_, site->scope, 1);
        }
        take(code_, site->at, end);
    } else if (isComparison(old.kind) && random_->chance(0.7)) {
        piece_.push_back({random_->chance(0.5) ? Kind::And : Kind::Or});
        take(code_, site->at, end);
        grower_.condition(piece_, site->scope);
    } else if (random_->chance(0.06)) {
        piece_.push_back({Kind::Absolute});
        take(code_, site->at, end);
    } else if (random_->chance(0.06)) {
        piece_.push_back({grower_.comparison()});
        take(code_, site->at, end);
        grower_.leaf(piece_, site->scope);
    } else {
        grower_.combination(piece_, site->scope, {&code_[site->at], end - site->at});
    }
    splice(site->at, end);
}

/// Replaces an expression with a part of itself.
void Mutator::deleteOperator() {
    const auto site = pick(code_, [](Kind kind) { return isExpression(kind) && infoOf(kind).operands > 0; });
    if (!site) return;
    const std::size_t end = endOfOperands(code_, site->at);
    std::size_t part = site->at + 1;
    if (random_->chance(0.25)) {
        part += random_->below(end - part);
    } else {
        for (auto skipped = random_->below(infoOf(code_[site->at].kind).operands); skipped > 0; --skipped)
            part = endOfOperands(code_, part);
    }
    take(code_, part, endOfOperands(code_, part));
    splice(site->at, end);
}

void Mutator::replaceExpression() {
    const auto site = pickExpression(code_);
    if (!site) return;
    const Node old = code_[site->at];
    const Kind before = code_[site->at - 1].kind;
    if (old.kind == Kind::Label) {
        grower_.answer(piece_, site->scope, old);
    } else if ((isComparison(old.kind) || before == Kind::If || before == Kind::Choose) && random_->chance(0.85)) {
        grower_.condition(piece_, site->scope);
    } else {
        grower_.number(piece_, site->scope, 2);
    }
    splice(site->at, endOfOperands(code_, site->at));
}

void Mutator::copyExpression() {
    const Code& source = random_->chance(0.5) ? code_ : *donor_;
    const auto from = pickExpression(source);
    const auto to = pickExpression(code_);
    if (!from || !to) return;
    const std::size_t end = endOfOperands(code_, to->at);
    if (random_->chance(0.3)) {
        piece_.push_back({grower_.arithmetic()});
        take(code_, to->at, end);
    }
    take(source, from->at, endOfOperands(source, from->at));
    splice(to->at, end);
}

void Mutator::changeNode() {
    if (const auto site = pick(code_, [](Kind kind) { return kind != Kind::Else && kind != Kind::End; }))
        changeNodeAt(*site);
}

/// Leaves the size of the program as it is.
void Mutator::changeNodeAt(Site site) {
    Node& node = code_[site.at];
    if (isArithmetic(node.kind)) {
        node.kind = grower_.arithmetic();
    } else if (isComparison(node.kind)) {
        node.kind = grower_.comparison();
    } else if (isCounted(node.kind)) {
        node.kind = node.kind == Kind::CountBelow ? Kind::CountThrough : Kind::CountBelow;
    } else if (node.kind == Kind::Item || node.kind == Kind::ItemFromEnd) {
        node.kind = random_->chance(0.5) ? Kind::Item : Kind::ItemFromEnd;
        if (grower_.canReadLists()) node.slot = grower_.anyList();
    } else if (node.kind == Kind::Set) {
        if (!grower_.holdsLabels(node.slot)) node.slot = grower_.writableVariable();
    } else if (node.kind == Kind::Constant && random_->chance(0.5)) {
        nudge(node.value);
    } else if (isExpression(node.kind) && infoOf(node.kind).operands == 0) {
        if (node.kind == Kind::Label) {
            grower_.answer(piece_, site.scope, node);
        } else {
            grower_.leaf(piece_, site.scope);
        }
        if (piece_.size() == 1) node = piece_.front();
        piece_.clear();
    }
}

void Mutator::changeConstant() {
    if (const auto site = pick(code_, [](Kind kind) { return kind == Kind::Constant; })) nudge(code_[site->at].value);
}

void Mutator::nudge(std::int32_t& value) {
    enum Way { Step, Leap, Round, Redraw };
    const std::int64_t sign = random_->chance(0.5) ? 1 : -1;
    const std::int64_t magnitude = std::abs(std::int64_t{value});
    std::int64_t changed = value;
    switch (random_->weighted<Way>({{Step, 3}, {Leap, 3}, {Round, magnitude > 10 ? 1.0 : 0.0}, {Redraw, 2}})) {
        case Step: changed += sign; break;
        case Leap: {
            // Leaps of all sizes up to the constant's own are equally likely.
            const std::size_t scale = std::size_t{2}
                                      << random_->below(std::bit_width(static_cast<std::uint64_t>(magnitude)) + 1);
            changed += sign * static_cast<std::int64_t>(1 + random_->below(std::min<std::size_t>(scale, INT32_MAX)));
            break;
        }
        case Round: {
            std::int64_t unit = 10;
            while (unit * 10 <= magnitude && random_->chance(0.6)) unit *= 10;
            changed = (changed / unit + (sign * changed > 0 ? sign : 0)) * unit;
            break;
        }
        case Redraw: changed = grower_.constant(); break;
    }
    value = static_cast<std::int32_t>(std::clamp<std::int64_t>(changed, INT32_MIN, INT32_MAX));
}

void Mutator::swapOperands() {
    const auto site = pick(code_, [](Kind kind) { return isArithmetic(kind) || isComparison(kind); });
    if (!site) return;
    Node* const nodes = code_.data();
    std::rotate(nodes + site->at + 1, nodes + endOfOperands(code_, site->at + 1),
                nodes + endOfOperands(code_, site->at));
}

}  // namespace menagerie::evolve
