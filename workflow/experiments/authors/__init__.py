"""Run the MATLAB of the paper's appendix under Octave. The project does not contain it."""
