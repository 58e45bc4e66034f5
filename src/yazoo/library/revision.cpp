#include "yazoo/library/revision.hpp"

#include "yazoo/library/building.hpp"
#include "yazoo/lower/analysis.hpp"
#include "yazoo/objects/define.hpp"
#include "yazoo/objects/search_path.hpp"

namespace menagerie::yazoo {
namespace {

void moveMember(ObjectSpace& space, Variable& from, std::uint32_t position, Variable& to) {
    const Slot slot = from.slots[position];
    const Member member = from.shape->member(position);
    space.addMember(to, member, slot);
    if (slot.target != nullptr && slot.isAlias()) space.noteAlias(*slot.target, to);
    space.removeMember(from, position);
}

/// Whether the name is read as soon as `node` runs. Inside braces, it is more likely a call of the new self.
bool readsAtOnce(const Node& node, Word id) {
    if (node.opcode == Opcode::SearchMember || node.opcode == Opcode::StepToMember) {
        if (node.immediate == id) return true;
    }
    const std::span<const Node> parts = node.opcode == Opcode::Braces ? constructorOf(node) : node.operands;
    return std::ranges::any_of(parts, [&](const Node& part) {
        const bool isDefined = node.opcode == Opcode::Define && &part == parts.data() && part.operands.empty();
        return !isDefined && readsAtOnce(part, id);
    });
}

}  // namespace

Revision::Revision(Library& library, const Span& object)
    : machine_(library.machine),
      roots_(machine_, object.variable),
      creationCount_(machine_.space.creationCount),
      object_(object) {
    for (const Member& member : object.variable->shape->members()) before_.insert(member.id);
}

void Revision::setAside(Variable& owner, Word id) {
    const std::uint32_t position = owner.shape->find(id);
    if (position == kNoMember || owner.isColumn() || owner.shape->member(position).has(Member::kIsPending)) return;
    Variable* const keeper = makeBlank(machine_.space);
    machine_.roots.insert(machine_.roots.end(), {&owner, keeper});
    aside_.push_back({&owner, keeper});
    moveMember(machine_.space, owner, position, *keeper);
    if (&owner == object_.variable) before_.erase(id);
}

Value Revision::lookUp(const Node& node, const Scope* path) const {
    if (node.opcode == Opcode::StepToMember) {
        const Value owner = lookUp(node.operands[0], path);
        return owner.kind == Kind::Composite ? memberValue(owner.span(), node.immediate) : Value::ofVoid();
    }
    std::uint32_t hint = 0;
    const Found found = node.opcode == Opcode::SearchMember ? search(object_, path, node.immediate, hint) : Found{};
    return found ? memberValue(found.owner, node.immediate) : Value::ofVoid();
}

void Revision::setAsideIfRedefined(const Node& define, const Scope* path) {
    constexpr unsigned kDefines = kUpdateMember | kAddMembers;
    const Node& left = define.operands[0];
    const Node& right = define.operands[1];
    if ((flagsOf(define) & kDefines) != kDefines || readsAtOnce(right, left.immediate)) return;
    Value owner = Value::ofVoid();
    if (left.opcode == Opcode::SearchMember) owner = Value::ofSpan(object_);
    if (left.opcode == Opcode::StepToMember) owner = lookUp(left.operands[0], path);
    const Value old = owner.kind == Kind::Composite ? memberValue(owner.span(), left.immediate) : Value::ofVoid();
    if (old.kind != Kind::Composite) return;

    const Value source = lookUp(right, path);
    const bool hasNewBraces = right.opcode != Opcode::Call && contains(right, Opcode::Braces);
    if (hasNewBraces || (source.kind == Kind::Composite && !fits(source.variable->type(), old.variable->type())))
        setAside(*owner.variable, left.immediate);
}

void Revision::setAsideRedefined(const Script& script, const Scope* path) {
    const std::span<const Node> sentences = constructorOf(script.loaded.code.script);
    for (const Node& sentence : sentences) {
        if (sentence.opcode != Opcode::Define || lookUp(sentence.operands[0], path).kind != Kind::Composite) continue;
        const auto needsOld = [&](const Node& earlier) { return readsAtOnce(earlier, sentence.operands[0].immediate); };
        if (std::none_of(sentences.data(), &sentence, needsOld)) setAsideIfRedefined(sentence, path);
    }
}

void Revision::putBack() {
    abandonDefines(machine_.space, creationCount_);
    for (const auto& [owner, keeper] : std::exchange(aside_, {})) {
        if (owner->shape->find(keeper->shape->member(0).id) == kNoMember && !owner->isColumn())
            moveMember(machine_.space, *keeper, 0, *owner);
    }
}

std::vector<Word> Revision::newMembers() const {
    std::vector<Word> ids;
    for (const Member& member : object_.variable->shape->members()) {
        if (member.id != 0 && !before_.contains(member.id)) ids.push_back(member.id);
    }
    return ids;
}

void Revision::removeTokens(bool keepValues) {
    Variable& object = *object_.variable;
    for (std::uint32_t position = object.shape->size; position-- > 0;) {
        const Member& member = object.shape->member(position);
        const bool isNew = member.id < 0 && !before_.contains(member.id) && !member.has(Member::kIsPending);
        if (isNew && (!keepValues || object.slots[position].target == nullptr))
            machine_.space.removeMember(object, position);
    }
}

}  // namespace menagerie::yazoo
