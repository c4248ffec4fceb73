@testset "regularizers" begin
    problem = Problem(4, 1)
    function prox(changed)
        z = evaluate_prox(changed, [3, -4, 0, 1])
        clear_regularizer!(changed)
        return z
    end
    @test prox(set_l1!(problem, 1; factors=[2, 0], block=1:2)) == [1, -4, 0, 1]
    @test prox(set_elastic_net!(problem, 1, 0.5)) == [1, -1.5, 0, 0]
    @test prox(set_l2_norm!(problem, 2.5; block=1:2)) ≈ [1.5, -2, 0, 1]
    @test prox(set_group_lasso!(problem, 2.5, [1, 1, 2, 2])) ≈ [1.5, -2, 0, 0]
    @test prox(set_group_lasso!(problem, 1, [2, 1, 3, 3]; l1_weight=1, factors=[2, 1, 0])) ≈
          [1, -1, 0, 0]
    @test prox(set_sparse_group_lasso!(problem, 1, [2, 1, 3, 3], 0.5; factors=[2, 1, 0],
                                       l1_factors=[1, 3, 1, 0])) ≈ [1.5, -0.5, 0, 1]
    @test prox(set_total_variation!(problem, 0.25)) ≈ [2.75, -3.5, 0, 0.75]
    @test prox(set_l1_ball!(problem, 3)) ≈ [1, -2, 0, 0]
    @test prox(set_l2_ball!(problem, 2.5; block=1:3)) ≈ [1.5, -2, 0, 1]
    @test prox(set_simplex!(problem, 3)) ≈ [2.5, 0, 0, 0.5]
    @test prox(set_half_space!(problem, [1, 0, 0, 1], 2)) ≈ [2, -4, 0, 0]
    @test prox(set_bounds!(problem, -1, [2, 2, 2, 0.5])) == [2, -1, 0, 0.5]
    @test prox(set_nonnegative!(problem)) == [3, 0, 0, 1]
    @test prox(set_prox!((v, step) -> v / (1 + step), problem; block=4:4)) == [3, -4, 0, 0.5]

    # Orthogonal rows, whose lengths are the singular values.
    matrix = [3 4 0; 0 0 2]
    @test evaluate_regularizer(set_nuclear_norm!(Problem(6, 1), 2, (2, 3)), vec(matrix)) ≈ 14

    @test_throws ArgumentError set_l2_norm!(problem, 1.0; block=0:2)
    @test_throws DimensionMismatch set_l1!(problem, 1; factors=[1, 2, 3], block=1:2)
    @test_throws DimensionMismatch set_sparse_group_lasso!(problem, 1, [1, 1, 2, 2], 1;
                                                           l1_factors=[1, 2])
    @test_throws ArgumentError set_group_lasso!(problem, 2.5, [0, 0, 1, 1])
    @test_throws InexactError Problem(3, 2^32 + 3)
end
