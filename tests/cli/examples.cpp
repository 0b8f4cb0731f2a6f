#include <cmath>
#include <filesystem>

#include "tests/cli/user.hpp"
#include "tests/support/paths.hpp"

namespace medc::test {
namespace {

struct Example {
  std::string name;
  std::string flags;
  /// Whether the outputs of a run in which every agent was heard are right.
  std::function<bool(const Json&)> right;
  const char* replies = nullptr;  ///< With clients, the fields of the one reply that each gets.
};

auto outputs_are(const char* json) {
  return [=](const Json& outputs) { return outputs == Json::parse(json); };
}

auto all_output_one_of(const std::vector<Json>& allowed) {
  return [=](const Json& outputs) {
    return std::count(outputs.begin(), outputs.end(), outputs[0]) == std::ssize(outputs) &&
           std::count(allowed.begin(), allowed.end(), outputs[0]) == 1;
  };
}

auto all_output(const char* json) {
  return all_output_one_of(std::vector<Json>(1, Json::parse(json)));
}

auto agent_1_wins(int price, int shown_to_others) {
  return [=](const Json& outputs) {
    Json expected(5, {{"won", false}, {"price", shown_to_others}});
    expected[1] = {{"won", true}, {"price", price}};
    return outputs == expected;
  };
}

bool is_chicken_advice(const Json& outputs) {
  return outputs[0].is_string() && outputs[1].is_string() && outputs[2].is_null() &&
         (outputs[0] == "Swerve" || outputs[1] == "Swerve");
}

bool is_santa_draw(const Json& outputs) {
  std::vector<Json> wishes = {"Book", "Plant", "Sweets", "Game", "Book"};
  for (std::size_t giver = 0; giver < wishes.size(); ++giver) {
    const std::size_t recipient = outputs[giver]["recipient"];
    if (recipient == giver || outputs[giver]["wish"] != wishes.at(recipient)) return false;
    wishes[recipient] = "granted";
  }
  return true;
}

/// The patients were made up with these weights, and a little scatter.
bool is_true_model(const Json& outputs) {
  const std::vector<double> weights{0.1, -0.3, 0.6};
  for (std::size_t k = 0; k < weights.size(); ++k) {
    if (std::abs(outputs[0][k].get<double>() - weights[k]) > 0.02) return false;
  }
  return all_output_one_of(std::vector<Json>(1, outputs[0]))(outputs);
}

bool has_linked_totals(const Json& outputs) {
  const Json by_arm = Json::parse(
      R"([{"linked": 6, "days": 65}, {"linked": 6, "days": 40}, {"linked": 3, "days": 12}])");
  return outputs == Json::array({by_arm, by_arm, nullptr, nullptr, nullptr});
}

std::string with_clients(const std::string& name) {
  return "--clients " + name + ".clients.csv --events deadline.json";
}

std::vector<Example> all_examples() {
  return {
      {"average_salary", "--inputs average_salary.json",
       all_output(R"({"counted": [true, true, true, true, true], "average": 62625})")},
      {"bargaining", "--inputs bargaining.json",
       outputs_are(R"([{"agreed": true, "price": 700, "gain": 100},
           {"agreed": true, "price": 700, "gain": 150}, null, null, null])")},
      {"chicken", "", is_chicken_advice},
      {"clock_auction", "--inputs clock_auction.json", agent_1_wins(50, 50)},
      {"double_auction", "--inputs double_auction.csv",
       outputs_are(R"([{"price": 25, "quantity": 6}, {"price": 25, "quantity": 0},
           {"price": 25, "quantity": 4}, {"price": 25, "quantity": 2}, {"price": 25, "quantity": 0}])")},
      {"dutch_auction", "--inputs dutch_auction.csv",
       outputs_are(R"([{"sold": true, "price": 70, "buyer": 2}, {"won": false, "price": 70},
           {"won": true, "price": 70}, {"won": false, "price": 70}, {"won": false, "price": 70}])")},
      {"early_stop", "", all_output("0")},
      {"first_message", "--inputs first_message.json", all_output_one_of({10, 11, 12, 13, 14})},
      {"instant_runoff", "--inputs instant_runoff.json", all_output(R"("Cleo")")},
      {"patience", "", all_output("0")},
      {"pay_gap", with_clients("pay_gap"), all_output(R"({"employers": 11,
           "women": [165, 76, 27, 5], "women_pay": [4950000, 3344000, 1647000, 450000],
           "men": [154, 92, 33, 11], "men_pay": [4774000, 4232000, 2178000, 1144000]})")},
      {"private_regression", "--inputs private_regression.json -D EPSILON=1000", is_true_model},
      {"ranked_ballot", "--inputs ranked_ballot.csv", all_output(R"("Prague")")},
      {"record_linkage", "--inputs record_linkage.json", has_linked_totals},
      {"salary_survey", "--inputs salary_survey.csv",
       all_output(R"({"answers": 7, "median_from": 65000})")},
      {"sealed_sale", with_clients("sealed_sale") + " -D UNITS=2",
       all_output(R"({"bidders": 6, "price": 520})"),
       R"([{"won": false}, {"won": false}, {"won": true}, {"won": false}, {"won": false}, {"won": true}])"},
      {"secret_ballot", with_clients("secret_ballot"),
       all_output(R"({"yes": 5, "no": 3, "abstained": 1})")},
      {"secret_santa", "--inputs secret_santa.json", is_santa_draw},
      {"stable_matching", "--inputs stable_matching.json", outputs_are("[4, 3, 5, 1, 0, 2]")},
      {"sugar_beet", with_clients("sugar_beet"), all_output(R"({"price": 175, "tonnes": 60})"),
       R"([{"bought": 40, "sold": 0}, {"bought": 0, "sold": 30}, {"bought": 20, "sold": 0}, {"bought": 0, "sold": 30}])"},
      {"telemetry", with_clients("telemetry") + " -D SCALE=0.01",
       all_output(R"({"devices": [2, 5, 3, 1, 0, 0, 0, 1]})")},
      {"vickrey", "--inputs vickrey.json", agent_1_wins(410, 0)},
      {"whisper", "--inputs whisper.json", outputs_are("[null, 7, null, null, null]")},
  };
}

void check_in_every_world(const User& user, const Example& example) {
  for (const char* world : {"ideal", "sim", "net"}) {
    const std::string command =
        "medc run " + example.name + ".med " + example.flags + " --world " + world;
    const Finished finished = user.does(command + " --json");
    CHECK_MESSAGE(example.right(Json::parse(finished.out)["outputs"]), command, finished.out);
    if (example.replies != nullptr) {
      const Json report = Json::parse(finished.out);
      Json fields = Json::array();
      for (const Json& own : report["replies"]) {
        for (const Json& reply : own) fields.push_back(reply["fields"]);
      }
      CHECK_MESSAGE(fields == Json::parse(example.replies), command);
    }
    CHECK_MESSAGE(finished.err.find("warning") == std::string::npos, finished.err);
  }
}

}  // namespace

TEST_CASE("every example is listed here and in its folder's README") {
  const std::string readme = file_bytes(source_path("examples/README.md"));
  std::size_t count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(source_path("examples"))) {
    if (entry.path().extension() != ".med") continue;
    ++count;
    CHECK_SAYS(readme, entry.path().filename().string());
  }
  CHECK(count == all_examples().size());
}

TEST_CASE_FIXTURE(User, "every example gives the right result in all three worlds") {
  for (const Example& example : all_examples()) check_in_every_world(*this, example);
}

TEST_CASE_FIXTURE(User, "every example passes its tests and the backward check") {
  for (const Example& example : all_examples()) {
    does("medc test " + example.name + ".med");
    does("medc bisim " + example.name + ".med --backward-only --runs 3 " + example.flags);
  }
}

TEST_CASE_FIXTURE(User, "every example's circuit reads back, draws, and adds up by line") {
  for (const Example& example : all_examples()) {
    const std::string ir = "medc ir " + example.name + ".med";
    does(ir + " > a.mir && medc ir a.mir | cmp - a.mir");
    CHECK_SAYS(does("medc ir a.mir --format dot | dot -Tsvg").out, "</svg>");
    does(ir + " --format llvm | llvm-as-14 -opaque-pointers -o a.bc");
    const Json report = reads("medc info " + example.name + ".med");
    for (const char* kind : {"c", "mul", "linear", "random"}) {
      for (const char* parts : {"lines", "handlers"}) {
        std::uint64_t total = 0;
        for (const Json& part : report[parts]) total += part[kind].get<std::uint64_t>();
        CHECK(report["gates"][kind] == total);
      }
    }
  }
}

TEST_CASE_FIXTURE(User, "every workload gives what plain arithmetic does, in all three worlds") {
  write("seeds.csv", "a,b\n2,3\n0,0\n0,0\n0,0\n0,0\n");
  write("values.csv",
        "values\n5 -7 9 0 -2147483648\n6 -8 9 1 2147483647\n0 0 0 0 0\n0 0 0 0 0\n0 0 0 0 0\n");
  // deep: 2, 7, 52, 2707. wide: x = [3, 5] and y = [2, 5] become x = [7, 26] and y = [3, 5].
  const std::vector<Example> workloads = {
      {"deep", "--inputs seeds.csv -D DEPTH=3", all_output("2707")},
      {"wide", "--inputs seeds.csv -D LEN=2 -D LAYERS=1", all_output("67")},
      {"compare", "--inputs values.csv -D LEN=5", all_output("3")},
      {"middle", "--inputs values.csv -D LEN=5", all_output("0")},
  };
  for (const Example& workload : workloads) check_in_every_world(*this, workload);
}

}  // namespace medc::test
