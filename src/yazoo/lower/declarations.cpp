#include "yazoo/lower/declarations.hpp"

#include <algorithm>

#include "yazoo/lower/analysis.hpp"
#include "yazoo/objects/define.hpp"
#include "yazoo/objects/steps.hpp"

namespace menagerie::yazoo {
namespace {

void declareAll(Braces& braces, Variable& object);

/// Runs one declaration by the ordinary rules, and returns its result.
Value declare(Braces& braces, Variable& object, const Node& define) {
    ObjectSpace& space = braces.script.context.space;
    const DefineKey key{&object, &define};
    const Word id = define.operands[0].immediate;
    const Node& right = define.operands[1];
    std::uint32_t hint = 0;
    const Found found = search<Search::DefineInPlace>({&object}, nullptr, id, hint);
    Value left = Step::toName(space, {&object}, found, id, {key, flagsOf(define)}).pack();

    Braces* const inner = right.opcode == Opcode::Braces ? &braces.script.braces(right, &braces) : nullptr;
    const std::optional<Value> literal = literalValue(braces.script, right);
    Value source = literal            ? *literal
                   : inner != nullptr ? Value::ofType(inner->type())
                                      : declare(braces, object, right);
    retarget(space, left, source, flagsOf(define), key);
    if (inner != nullptr && placeToConstruct(left)) declareAll(*inner, *Place::of(left).value().variable);
    finishDefine(space, left, source, flagsOf(define), key);
    return Place::of(left).value();
}

void declareAll(Braces& braces, Variable& object) {
    for (const Node& sentence : braces.sentencesOf(0)) declare(braces, object, sentence);
}

/// Private shapes cannot be shared between clones.
bool canBeCloned(const Variable& object) {
    if (object.kind != Kind::Composite) return true;
    return !object.shape->isPrivate() &&
           std::ranges::all_of(std::span(object.slots, object.shape->size),
                               [](const Slot& slot) { return slot.target == nullptr || canBeCloned(*slot.target); });
}

}  // namespace

void seekPrototype(const Type& type) {
    if (type.prototypeSought || type.codes.empty()) return;
    type.prototypeSought = true;
    const LoweringContext& context = bracesOf(type.codes[0]).script.context;
    if (context.traces ||
        !std::ranges::all_of(type.codes, [](Code* code) { return onlyDeclares(bracesOf(code).node); }))
        return;

    const std::uint64_t serial = context.space.creationCount;
    try {
        Variable* const object = context.space.makeVariable(&type);
        for (Code* code : type.codes) declareAll(bracesOf(code), *object);
        if (canBeCloned(*object)) type.prototype = object;
    } catch (const ScriptError&) {
        // The real constructor will meet the same error, and knows where it is.
        abandonDefines(context.space, serial);
    }
}

std::optional<Value> literalValue(const Script& script, const Node& node) {
    ObjectSpace& space = script.context.space;
    switch (node.opcode) {
        case Opcode::SlongConstant: return Value::ofInteger(node.immediate);
        case Opcode::DoubleConstant: return Value::ofReal(std::bit_cast<double>(node.immediate));
        case Opcode::StringConstant: return Value::ofText(makeText(space.heap, script.loaded.code.text(node)));
        case Opcode::Nothing: return Value::ofVoid();
        case Opcode::Register: return Value::ofElement(script.context.registers[node.immediate]);
        default: break;
    }
    if (!isScalarType(node)) return std::nullopt;
    return Value::ofType(space.types.basic(primitiveKindOf(node)));
}

}  // namespace menagerie::yazoo
