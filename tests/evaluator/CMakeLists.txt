medc_test(test_evaluator medc_runtime medc_ir)
target_sources(test_evaluator PRIVATE ../ir/circuits.cpp ../runtime/cluster.cpp)
