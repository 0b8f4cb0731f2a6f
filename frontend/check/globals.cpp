#include "frontend/check/globals.hpp"

#include <llvm/Support/SaveAndRestore.h>

#include <algorithm>

#include "frontend/check/checker.hpp"
#include "frontend/check/clients.hpp"
#include "frontend/check/expressions.hpp"
#include "frontend/check/groups.hpp"
#include "frontend/diagnostics/suggest.hpp"

namespace medc::frontend {
namespace {

using ItemKind = ast::Item::Kind;

std::vector<std::string> setting_names() {
  return {"n", "t", "N", "live", "channels", "field", "stops", "clients", "submissions"};
}

bool is_setting_name(const std::string& name) {
  const std::vector<std::string> names = setting_names();
  return std::find(names.begin(), names.end(), name) != names.end();
}

bool is_about_clients(const std::string& setting) {
  return setting == "clients" || setting == "submissions";
}

void note_public_parts(const ast::Item& record, std::uint32_t kind, std::vector<PublicKind>& all) {
  PublicKind entry{kind};
  for (std::uint32_t i = 0; i < record.parts.size(); ++i) {
    if (record.parts[i].is_public) entry.members.push_back(i);
  }
  if (!record.is_public && entry.members.empty()) return;
  all.insert(std::ranges::lower_bound(all, kind, {}, &PublicKind::kind), std::move(entry));
}

}  // namespace

bool is_count_setting(const std::string& name) {
  return is_setting_name(name) && name != "channels" && name != "field" && name != "stops";
}

bool Global::is_type() const {
  return item->kind >= ItemKind::alias && item->kind <= ItemKind::event;
}

std::string Global::description() const {
  constexpr const char* nouns[] = {"setting",  "constant", "type",       "enum",
                                   "struct",   "message",  "submission", "event",
                                   "function", "circuit",  "group"};
  return std::string("the ") + nouns[static_cast<int>(item->kind)] + " '" + item->name.text + "'";
}

void Globals::declare_all() {
  const std::vector<Module>& modules = checker_.sources.modules;
  authored_view_.own = &authored_;
  for (std::size_t i = 0; i < modules.size(); ++i) {
    View& view = modules[i].standard ? standard_views_[modules[i].file] : authored_view_;
    if (modules[i].standard) view.own = &standard_[i];
    declare_items(modules[i], *view.own);
    for (const std::size_t import : modules[i].imports) {
      if (modules[import].standard) view.imported.insert(&standard_[import]);
    }
  }
  declare_settings();
  for (const Override& override : checker_.sources.overrides) apply(override);
  if (settings_.contains("clients")) set_by_default("submissions", "1");
  if (!modules[0].syntax.headers.empty()) warn_of_hidden_settings();

  for (const Module& module : modules) {
    if (module.standard) continue;
    for (const ast::Item& item : module.syntax.items) checker_.attempt([&] { find(item.name); });
  }
}

void Globals::declare_items(const Module& module, Names& names) {
  ir::Program& program = checker_.program;
  for (const ast::Item& item : module.syntax.items) {
    const auto [entry, is_new] =
        names.emplace(item.name.text, Global{&item, item.value ? &*item.value : nullptr});
    if (!is_new) {
      checker_.complain(duplicate_of(item.name, entry->second.item->name.location));
    } else if (item.kind >= ItemKind::message && item.kind <= ItemKind::event) {
      auto& kinds = item.kind == ItemKind::event ? program.events : program.messages;
      entry->second.index = kinds.size();
      if (item.kind == ItemKind::submission) program.submissions.push_back(kinds.size());
      kinds.emplace_back();
    }
  }
}

void Globals::set_by_default(const std::string& name, const std::string& number) {
  const ast::Item& item = unwritten_settings_.emplace_back(
      ast::Item{.kind = ItemKind::setting,
                .name = {name, {}},
                .value = ast::Expr{ast::Expr::Kind::number, {}, number, {}}});
  settings_.try_emplace(name, Global{&item, &*item.value});
}

void Globals::declare_settings() {
  const std::vector<ast::Header>& headers = checker_.sources.modules[0].syntax.headers;
  if (headers.empty()) {
    for (const auto& [name, value] : {std::pair("n", "5"), {"t", "1"}, {"N", "1"}}) {
      set_by_default(name, value);
    }
    return;
  }
  for (const ast::Item& item : headers[0].settings) {
    const ast::Name& name = item.name;
    const auto [entry, is_new] = settings_.emplace(name.text, Global{&item, &*item.value});
    if (!is_new) checker_.complain(duplicate_of(name, entry->second.item->name.location));
    if (is_setting_name(name.text)) continue;
    checker_.complain(diagnose(DiagnosticKind::unknown_setting, name.location, name.text)
                          .help(suggest_among(name.text, setting_names(), "the settings are")));
  }
}

void Globals::warn_of_hidden_settings() {
  for (const std::string& name : setting_names()) {
    if (!is_count_setting(name) || (is_about_clients(name) && !settings_.contains(name))) continue;
    const auto own = authored_.find(name);
    if (own == authored_.end() || own->second.item->kind != ItemKind::constant) continue;
    // With `n = n` in the header, the two are one value.
    const auto setting = settings_.find(name);
    const ast::Expr* value = setting == settings_.end() ? nullptr : setting->second.written_value;
    if (value != nullptr && value->kind == ast::Expr::Kind::name && value->text == name) continue;
    checker_.diagnostics
        .report(DiagnosticKind::hides_setting, own->second.item->name.location, name)
        .help("give the constant another name, or remove it to use the header's value");
  }
}

void Globals::apply(const Override& override) {
  const ast::Name name{override.name, {override.value.location.file}};
  // These are likely names for a constant, and one of the author's takes its `-D`.
  const auto own = authored_.find(name.text);
  const bool is_own = (name.text == "stops" || is_about_clients(name.text)) &&
                      own != authored_.end() && own->second.item->kind == ItemKind::constant;
  if (is_setting_name(name.text) && !is_own) {
    const ast::Item& item = unwritten_settings_.emplace_back(ast::Item{ItemKind::setting, name});
    settings_[name.text] = {&item, &override.value};
    return;
  }
  std::vector<std::string> known;
  for (auto& [text, global] : authored_) {
    if (global.item->kind != ItemKind::constant) continue;
    if (text == name.text) {
      global.written_value = &override.value;
      return;
    }
    known.push_back(text);
  }
  for (const std::string& setting : setting_names()) known.push_back(setting);
  checker_.complain(diagnose(DiagnosticKind::unknown_definition, name.location, name.text)
                        .help(suggest_among(name.text, known, "you can set")));
}

const Globals::View& Globals::view_from(ir::SourceLocation location) const {
  const auto standard = standard_views_.find(location.file);
  return standard == standard_views_.end() ? authored_view_ : standard->second;
}

bool Globals::is_in_library(ir::SourceLocation location) const {
  const Sources& sources = checker_.sources;
  return standard_views_.contains(location.file) ||
         (sources.begins_in_library && location.file == sources.modules[0].file);
}

const Global* Globals::find(const ast::Name& name) {
  const View& view = view_from(name.location);
  if (const auto own = view.own->find(name.text); own != view.own->end()) {
    return &resolved(own->second, name.location);
  }
  if (name.text.starts_with('_') && !is_in_library(name.location)) return nullptr;
  // No two standard modules define the same name.
  for (Names* names : view.imported) {
    const auto found = names->find(name.text);
    if (found != names->end()) return &resolved(found->second, name.location);
  }
  return nullptr;
}

const Global* Globals::setting(const std::string& name) {
  const auto found = settings_.find(name);
  if (found != settings_.end()) return &resolved(found->second, found->second.item->name.location);
  if (name == "field" || is_about_clients(name)) return nullptr;
  if (name == "live") return setting("t");
  if (!reported_unknown_.insert("setting " + name).second) throw AlreadyReported();
  const ast::Name& header = checker_.sources.modules[0].syntax.headers[0].name;
  throw diagnose(DiagnosticKind::missing_setting, header.location, name)
      .help("write 'protocol " + header.text + "(n = 5, t = 1, N = 1);'");
}

const ast::Expr* Globals::written_setting(const std::string& name) const {
  const auto found = settings_.find(name);
  return found == settings_.end() ? nullptr : found->second.written_value;
}

std::uint32_t Globals::agents() { return *checker_.program[setting("n")->value].value.to_int64(); }

std::uint32_t Globals::clients() {
  const Global* count = setting("clients");
  return count == nullptr ? 0 : *checker_.program[count->value].value.to_int64();
}

void Globals::refuse_unknown(const ast::Name& name, std::string_view what,
                             std::vector<std::string> others, const std::string& advice) {
  // The first complaint may yet be withdrawn by a retry with constants.
  checker_.instances.retry_with_constants();
  if (!reported_unknown_.insert(name.text).second) throw AlreadyReported();
  const View& view = view_from(name.location);
  for (const auto& entry : *view.own) others.push_back(entry.first);
  for (const Names* names : view.imported) {
    for (const auto& entry : *names) others.push_back(entry.first);
  }
  const std::string module =
      what == "function" ? standard_module_with(name.text, checker_.options) : "";
  throw diagnose(DiagnosticKind::unknown_name, name.location, what, name.text)
      .help(!advice.empty()   ? advice
            : !module.empty() ? "add 'import " + module + ";'"
                              : did_you_mean(name.text, others));
}

const Global& Globals::resolved(Global& global, ir::SourceLocation use) {
  using enum Global::State;
  if (global.state == resolving) {
    throw diagnose(DiagnosticKind::circular_definition, use, global.item->name.text);
  }
  if (global.state == waiting) {
    const DepthGuard depth_guard(checker_.depth, use);
    const Instances::Outside outside(checker_.instances);
    const llvm::SaveAndRestore<std::size_t> in_no_loop(checker_.rolled_loops, 0);
    global.state = resolving;
    global.state = checker_.attempt([&] { resolve(global); }) ? ready : failed;
  }
  if (global.state == failed) throw AlreadyReported();
  return global;
}

void Globals::resolve(Global& global) {
  const ast::Item& item = *global.item;
  ir::Program& program = checker_.program;
  Scope scope(ir::Routine::User::agent);
  ExprChecker exprs(checker_, scope);
  switch (item.kind) {
    case ItemKind::setting:
      global.value = resolve_setting(checker_, item.name.text, *global.written_value);
      break;
    case ItemKind::constant:
      global.value = exprs.constant(item.name, item.type, *global.written_value);
      if (view_from(item.name.location).own == &authored_) {
        program.named_constants.push_back({item.name.text, global.value});
      }
      break;
    case ItemKind::group:
      global.value = resolve_group(checker_, item);
      program.named_constants.push_back({item.name.text, global.value});
      break;
    case ItemKind::alias:
      global.type = exprs.type(*item.type);
      if (view_from(item.name.location).own == &authored_) {
        program.aliases.push_back({item.name.text, global.type});
      }
      break;
    case ItemKind::enumeration:
      global.type = resolve_enumeration(item);
      keep_labels(program, item, global.type);
      break;
    case ItemKind::function:
      if (!check_distinct(checker_, item.parts)) throw AlreadyReported();
      break;
    case ItemKind::circuit:
      program.circuits.push_back(import_circuit(item, checker_.diagnostics));
      global.index = program.circuits.size() - 1;
      break;
    default:
      resolve_record(global, exprs.structure_type(item.name, item.parts));
  }
}

void Globals::resolve_record(Global& global, TypeId type) {
  const ast::Item& item = *global.item;
  ir::Program& program = checker_.program;
  global.type = type;
  if (item.kind == ItemKind::event) {
    program.events[global.index] = type;
    return;
  }
  if (item.kind != ItemKind::structure) program.messages[global.index] = type;
  note_public_parts(item, global.index, program.public_kinds);
  keep_labels(program, item, type);
}

TypeId Globals::resolve_enumeration(const ast::Item& item) {
  if (item.parts.empty()) {
    throw diagnose(DiagnosticKind::missing_value, item.name.location, item.name.text)
        .help("an enum has at least one enumerator");
  }
  check_distinct(checker_, item.parts);
  Type type{TypeKind::enumeration, item.name.text};
  for (const ast::TypedName& part : item.parts) type.enumerators.push_back(part.name.text);
  return checker_.terms.types.declare(std::move(type), item.name.location);
}

}  // namespace medc::frontend
