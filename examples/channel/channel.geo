// A straight channel of three unit squares, which the study bends. To mesh it: gmsh -2 channel.geo
h = 0.14;
For k In {0:3}
  Point(1 + k) = {k, 0, 0, h};
  Point(5 + k) = {k, 1, 0, h};
  Line(1 + k) = {1 + k, 5 + k};
EndFor
For k In {1:3}
  Line(4 + k) = {k, k + 1};
  Line(7 + k) = {4 + k, 5 + k};
  Curve Loop(k) = {4 + k, k + 1, -(7 + k), -k};
  Plane Surface(k) = {k};
EndFor

Physical Surface("before") = {1};
Physical Surface("bend") = {2};
Physical Surface("after") = {3};
Physical Curve("inlet") = {1};
Physical Curve("outlet") = {4};
Physical Curve("wall") = {5:10};
