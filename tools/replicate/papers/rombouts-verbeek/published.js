// The paper's figures. Its first asset is taken to be the Nasdaq, as in its table 1.

/** Table 1: mean, standard deviation, maximum, minimum, skewness and kurtosis. */
export const SUMMARY = [
  [0.0462, 0.0416],
  [1.4194, 0.956],
  [13.255, 4.989],
  [-10.168, -7.113],
  [-0.102, -0.401],
  [11.7, 8.45],
];

/** Tables 2 to 4: each estimate and its standard error, under our names. */
export const COEFFICIENTS = {
  DVEC: {
    "NASDAQ.omega": [0.005134, 0.00185],
    "NASDAQ/SP500.omega": [0.004144, 0.00141],
    "SP500.omega": [0.005112, 0.00172],
    "NASDAQ.alpha": [0.049925, 0.00846],
    "NASDAQ/SP500.alpha": [0.0443, 0.00754],
    "SP500.alpha": [0.042482, 0.00752],
    "NASDAQ.beta": [0.94696, 0.00869],
    "NASDAQ/SP500.beta": [0.951263, 0.00812],
    "SP500.beta": [0.952473, 0.00822],
  },
  "DCC, Tse": {
    "NASDAQ.omega": [0.004801, 0.00192],
    "SP500.omega": [0.003553, 0.00154],
    "NASDAQ.alpha": [0.049029, 0.00979],
    "SP500.alpha": [0.034355, 0.00825],
    "NASDAQ.beta": [0.94411, 0.01082],
    "SP500.beta": [0.95941, 0.00985],
    "NASDAQ/SP500.rho": [0.156868, 0.07895],
    theta1: [0.023196, 0.00414],
    theta2: [0.97904, 0.004],
  },
  "DCC, Engle": {
    "NASDAQ.omega": [0.005651, 0.00204],
    "SP500.omega": [0.005045, 0.00185],
    "NASDAQ.alpha": [0.052459, 0.00906],
    "SP500.alpha": [0.041059, 0.00807],
    "NASDAQ.beta": [0.943694, 0.00946],
    "SP500.beta": [0.953667, 0.00908],
    a: [0.034216, 0.007],
    b: [0.953263, 0.01034],
  },
};

const byLaw = (normal, t, kernel) => ({ normal, "t, as in the paper": t, kernel });

/** Tables 5 and 6, in per cent, for the three portfolios. */
export const FAILURE_RATES = {
  0.05: {
    DVEC: byLaw([5.85, 5.5, 5.95], [3.75, 3.65, 3.85], [5.55, 5.15, 5.65]),
    "DCC, Tse": byLaw([6.4, 6, 6.8], [4.55, 4, 4.45], [5.95, 5.85, 6.1]),
    "DCC, Engle": byLaw([5.85, 5.45, 5.95], [3.8, 3.65, 3.9], [5.55, 5.15, 5.65]),
  },
  0.01: {
    DVEC: byLaw([1.75, 1.95, 1.7], [0.8, 0.65, 0.75], [1.15, 0.95, 1.25]),
    "DCC, Tse": byLaw([2.1, 2.4, 2.15], [0.95, 0.85, 0.9], [1.25, 1.25, 1.3]),
    "DCC, Engle": byLaw([1.75, 1.95, 1.75], [0.75, 0.7, 0.75], [1.15, 0.95, 1.25]),
  },
};

/** Table 7: failures in per cent and final wealth, for the 5% and the 1% VaR. */
export const OPTIMAL_PORTFOLIOS = byLaw(
  [
    [4.4, 1281],
    [2.6, 1220],
  ],
  [
    [3.2, 1251],
    [0.6, 1186],
  ],
  [
    [4.4, 1254],
    [1.2, 1186],
  ],
);
