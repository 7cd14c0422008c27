function run_requests()
% Answer the requests in requests.mat with the paper's vvra and rbfhfd, and write answers.mat.
% octave.py, beside this file, describes a request.
  warning('off', 'all');  % nearly singular systems are the subject here
  requests = load('requests.mat').requests;
  values = cell(size(requests));
  radii = zeros(size(requests));
  for index = 1:numel(requests)
    [values{index}, radii(index)] = answer(requests{index});
  end
  software = {['Octave ', version()], version('-blas')};
  save('-v6', 'answers.mat', 'values', 'radii', 'software');
end

function [values, radius] = answer(request)
  radius = request.radius;
  if isnan(radius)
    radius = radius_by_rule(request);
  end
  % As the paper advises, lengths are scaled so that the contour is the unit circle.
  sample = sampler(request, radius);
  fractions = request.epsilons / radius;
  fit = @(f) vvra(f, fractions, 1, request.samples, floor(request.samples / 4));
  if request.per_entry
    entries = num2cell(1:rows(request.points))';
    values = cell2mat(cellfun(@(j) fit(@(e) sample(e)(j)), entries, 'UniformOutput', false));
  else
    values = fit(sample);
  end
  for index = find(fractions > 1)
    values(:, index) = sample(fractions(index));
  end
  if isempty(request.data)
    values(1:rows(request.nodes), :) *= radius^2;
  end
end

function [sample, matrix] = sampler(request, scale)
% Functions of epsilon that give the interpolant or the weights, and the system's matrix.
  d = columns(request.nodes);
  f = @(order, t) profile(request.power, order, t);
  phi = @(e, r) f(0, e^2 * r.^2);
  if isempty(request.data)
    % The radial Laplacian is e^2 (2d f' + 4t f''), in t = (e r)^2. The second is its square.
    once = @(t) 2 * d * f(1, t) + 4 * t .* f(2, t);
    twice = @(t) 4 * (d + 2) * (d * f(2, t) + 4 * t .* f(3, t)) + 16 * t.^2 .* f(4, t);
    in_space = @(x) scale * [x, zeros(rows(x), 3 - columns(x))];
    stencil = {in_space(request.nodes), in_space(request.implicit), phi, ...
               @(e, r) e^2 * once(e^2 * r.^2), @(e, r) e^4 * twice(e^2 * r.^2)};
    sample = @(e) rbfhfd(e, stencil{:});
    matrix = @(e) rbfhfd(e, stencil{:}, 1);
  else
    between = scale * distances(request.nodes, request.nodes);
    to_points = scale * distances(request.points, request.nodes);
    matrix = @(e) phi(e, between);
    sample = @(e) phi(e, to_points) * (matrix(e) \ request.data);
  end
end

function value = profile(power, order, t)
% A derivative of (1 + t)^power, or for the power 0 of exp(-t).
  if power == 0
    value = (-1)^order * exp(-t);
    return;
  end
  base = 1 + t;
  value = prod(power - (0:order - 1)) ./ base.^(order - floor(power));
  if power != floor(power)
    value .*= sqrt(base);
  end
end

function r = distances(x, y)
  r = sqrt(sumsq(permute(x, [1, 3, 2]) - permute(y, [3, 1, 2]), 3));
end

function radius = radius_by_rule(request)
% The two rules of the paper's last appendix.
  [~, matrix] = sampler(request, 1);
  if request.power == 0
    growth = @(beta) log(norm(matrix(1i * beta), inf) * norm(inv(matrix(beta)), inf));
    radius = fminbnd(growth, 0.1, 20);
    return;
  end
  radius = 0.95 / max(distances(request.nodes, request.nodes)(:));
  excess = @(log_epsilon) min(log10(cond(matrix(exp(log_epsilon)))), 20) - 6;
  if excess(log(radius)) < 0
    radius = exp(fzero(excess, log(radius) + [-15, 0]));
  end
end
