\* Source Pyomo model name=positional *\

min 
objective:
+1 makespan

s.t.

c_e_cover(0_0)_:
+1 jobs(0_0_0)
+1 jobs(0_0_1)
+1 jobs(0_0_2)
+1 jobs(0_0_3)
+1 jobs(0_0_4)
+1 jobs(0_0_5)
= 1

c_e_cover(1_0)_:
+1 jobs(1_0_0)
+1 jobs(1_0_1)
+1 jobs(1_0_2)
+1 jobs(1_0_3)
+1 jobs(1_0_4)
+1 jobs(1_0_5)
= 1

c_e_cover(1_1)_:
+1 jobs(1_1_0)
+1 jobs(1_1_1)
+1 jobs(1_1_2)
+1 jobs(1_1_3)
+1 jobs(1_1_4)
+1 jobs(1_1_5)
= 4

c_u_setup(0_0_0)_:
+1 jobs(0_0_0)
-1 used(0_0)
<= 0

c_u_setup(0_0_1)_:
+1 jobs(0_0_1)
-1 used(0_1)
<= 0

c_u_setup(0_0_2)_:
+1 jobs(0_0_2)
-1 used(0_2)
<= 0

c_u_setup(0_0_3)_:
+1 jobs(0_0_3)
-1 used(0_3)
<= 0

c_u_setup(0_0_4)_:
+1 jobs(0_0_4)
-1 used(0_4)
<= 0

c_u_setup(0_0_5)_:
+1 jobs(0_0_5)
-1 used(0_5)
<= 0

c_u_setup(1_0_0)_:
+1 jobs(1_0_0)
-1 used(1_0)
<= 0

c_u_setup(1_0_1)_:
+1 jobs(1_0_1)
-1 used(1_1)
<= 0

c_u_setup(1_0_2)_:
+1 jobs(1_0_2)
-1 used(1_2)
<= 0

c_u_setup(1_0_3)_:
+1 jobs(1_0_3)
-1 used(1_3)
<= 0

c_u_setup(1_0_4)_:
+1 jobs(1_0_4)
-1 used(1_4)
<= 0

c_u_setup(1_0_5)_:
+1 jobs(1_0_5)
-1 used(1_5)
<= 0

c_u_setup(1_1_0)_:
+1 jobs(1_1_0)
-4 used(1_0)
<= 0

c_u_setup(1_1_1)_:
+1 jobs(1_1_1)
-4 used(1_1)
<= 0

c_u_setup(1_1_2)_:
+1 jobs(1_1_2)
-4 used(1_2)
<= 0

c_u_setup(1_1_3)_:
+1 jobs(1_1_3)
-4 used(1_3)
<= 0

c_u_setup(1_1_4)_:
+1 jobs(1_1_4)
-4 used(1_4)
<= 0

c_u_setup(1_1_5)_:
+1 jobs(1_1_5)
-4 used(1_5)
<= 0

c_u_nonempty(0_0)_:
-1 jobs(0_0_0)
+1 used(0_0)
<= 0

c_u_nonempty(0_1)_:
-1 jobs(0_0_1)
+1 used(0_1)
<= 0

c_u_nonempty(0_2)_:
-1 jobs(0_0_2)
+1 used(0_2)
<= 0

c_u_nonempty(0_3)_:
-1 jobs(0_0_3)
+1 used(0_3)
<= 0

c_u_nonempty(0_4)_:
-1 jobs(0_0_4)
+1 used(0_4)
<= 0

c_u_nonempty(0_5)_:
-1 jobs(0_0_5)
+1 used(0_5)
<= 0

c_u_nonempty(1_0)_:
-1 jobs(1_0_0)
-1 jobs(1_1_0)
+1 used(1_0)
<= 0

c_u_nonempty(1_1)_:
-1 jobs(1_0_1)
-1 jobs(1_1_1)
+1 used(1_1)
<= 0

c_u_nonempty(1_2)_:
-1 jobs(1_0_2)
-1 jobs(1_1_2)
+1 used(1_2)
<= 0

c_u_nonempty(1_3)_:
-1 jobs(1_0_3)
-1 jobs(1_1_3)
+1 used(1_3)
<= 0

c_u_nonempty(1_4)_:
-1 jobs(1_0_4)
-1 jobs(1_1_4)
+1 used(1_4)
<= 0

c_u_nonempty(1_5)_:
-1 jobs(1_0_5)
-1 jobs(1_1_5)
+1 used(1_5)
<= 0

c_u_one_family(0)_:
+1 used(0_0)
+1 used(1_0)
<= 1

c_u_one_family(1)_:
-1 used(0_0)
+1 used(0_1)
-1 used(1_0)
+1 used(1_1)
<= 0

c_u_one_family(2)_:
-1 used(0_1)
+1 used(0_2)
-1 used(1_1)
+1 used(1_2)
<= 0

c_u_one_family(3)_:
-1 used(0_2)
+1 used(0_3)
-1 used(1_2)
+1 used(1_3)
<= 0

c_u_one_family(4)_:
-1 used(0_3)
+1 used(0_4)
-1 used(1_3)
+1 used(1_4)
<= 0

c_u_one_family(5)_:
-1 used(0_4)
+1 used(0_5)
-1 used(1_4)
+1 used(1_5)
<= 0

c_e_duration(1_0)_:
-4 jobs(0_0_0)
-1 jobs(1_0_0)
-2 jobs(1_1_0)
-2 used(0_0)
-2 used(1_0)
+1 time(1_0)
= 0

c_e_duration(1_1)_:
-4 jobs(0_0_1)
-1 jobs(1_0_1)
-2 jobs(1_1_1)
-2 used(0_1)
-2 used(1_1)
+1 time(1_1)
= 0

c_e_duration(1_2)_:
-4 jobs(0_0_2)
-1 jobs(1_0_2)
-2 jobs(1_1_2)
-2 used(0_2)
-2 used(1_2)
+1 time(1_2)
= 0

c_e_duration(1_3)_:
-4 jobs(0_0_3)
-1 jobs(1_0_3)
-2 jobs(1_1_3)
-2 used(0_3)
-2 used(1_3)
+1 time(1_3)
= 0

c_e_duration(1_4)_:
-4 jobs(0_0_4)
-1 jobs(1_0_4)
-2 jobs(1_1_4)
-2 used(0_4)
-2 used(1_4)
+1 time(1_4)
= 0

c_e_duration(1_5)_:
-4 jobs(0_0_5)
-1 jobs(1_0_5)
-2 jobs(1_1_5)
-2 used(0_5)
-2 used(1_5)
+1 time(1_5)
= 0

c_e_duration(2_0)_:
-8 jobs(0_0_0)
-2 jobs(1_0_0)
-4 jobs(1_1_0)
-2 used(0_0)
-2 used(1_0)
+1 time(2_0)
= 0

c_e_duration(2_1)_:
-8 jobs(0_0_1)
-2 jobs(1_0_1)
-4 jobs(1_1_1)
-2 used(0_1)
-2 used(1_1)
+1 time(2_1)
= 0

c_e_duration(2_2)_:
-8 jobs(0_0_2)
-2 jobs(1_0_2)
-4 jobs(1_1_2)
-2 used(0_2)
-2 used(1_2)
+1 time(2_2)
= 0

c_e_duration(2_3)_:
-8 jobs(0_0_3)
-2 jobs(1_0_3)
-4 jobs(1_1_3)
-2 used(0_3)
-2 used(1_3)
+1 time(2_3)
= 0

c_e_duration(2_4)_:
-8 jobs(0_0_4)
-2 jobs(1_0_4)
-4 jobs(1_1_4)
-2 used(0_4)
-2 used(1_4)
+1 time(2_4)
= 0

c_e_duration(2_5)_:
-8 jobs(0_0_5)
-2 jobs(1_0_5)
-4 jobs(1_1_5)
-2 used(0_5)
-2 used(1_5)
+1 time(2_5)
= 0

c_u_path(0)_:
-1 makespan
-2 used(0_0)
-2 used(1_0)
+1 time(1_0)
+1 time(2_0)
+1 time(2_1)
+1 time(2_2)
+1 time(2_3)
+1 time(2_4)
+1 time(2_5)
<= 0

c_u_path(1)_:
-1 makespan
-2 used(0_1)
-2 used(1_1)
+1 time(1_0)
+1 time(1_1)
+1 time(2_1)
+1 time(2_2)
+1 time(2_3)
+1 time(2_4)
+1 time(2_5)
<= 0

c_u_path(2)_:
-1 makespan
-2 used(0_2)
-2 used(1_2)
+1 time(1_0)
+1 time(1_1)
+1 time(1_2)
+1 time(2_2)
+1 time(2_3)
+1 time(2_4)
+1 time(2_5)
<= 0

c_u_path(3)_:
-1 makespan
-2 used(0_3)
-2 used(1_3)
+1 time(1_0)
+1 time(1_1)
+1 time(1_2)
+1 time(1_3)
+1 time(2_3)
+1 time(2_4)
+1 time(2_5)
<= 0

c_u_path(4)_:
-1 makespan
-2 used(0_4)
-2 used(1_4)
+1 time(1_0)
+1 time(1_1)
+1 time(1_2)
+1 time(1_3)
+1 time(1_4)
+1 time(2_4)
+1 time(2_5)
<= 0

c_u_path(5)_:
-1 makespan
-2 used(0_5)
-2 used(1_5)
+1 time(1_0)
+1 time(1_1)
+1 time(1_2)
+1 time(1_3)
+1 time(1_4)
+1 time(1_5)
+1 time(2_5)
<= 0

c_u_load_2_:
-1 makespan
+1 time(2_0)
+1 time(2_1)
+1 time(2_2)
+1 time(2_3)
+1 time(2_4)
+1 time(2_5)
<= 0

bounds
   0 <= makespan <= 63
   0 <= jobs(0_0_0) <= 1
   0 <= jobs(0_0_1) <= 1
   0 <= jobs(0_0_2) <= 1
   0 <= jobs(0_0_3) <= 1
   0 <= jobs(0_0_4) <= 1
   0 <= jobs(0_0_5) <= 1
   0 <= jobs(1_0_0) <= 1
   0 <= jobs(1_0_1) <= 1
   0 <= jobs(1_0_2) <= 1
   0 <= jobs(1_0_3) <= 1
   0 <= jobs(1_0_4) <= 1
   0 <= jobs(1_0_5) <= 1
   0 <= jobs(1_1_0) <= 4
   0 <= jobs(1_1_1) <= 4
   0 <= jobs(1_1_2) <= 4
   0 <= jobs(1_1_3) <= 4
   0 <= jobs(1_1_4) <= 4
   0 <= jobs(1_1_5) <= 4
   0 <= used(0_0) <= 1
   0 <= used(0_1) <= 1
   0 <= used(0_2) <= 1
   0 <= used(0_3) <= 1
   0 <= used(0_4) <= 1
   0 <= used(0_5) <= 1
   0 <= used(1_0) <= 1
   0 <= used(1_1) <= 1
   0 <= used(1_2) <= 1
   0 <= used(1_3) <= 1
   0 <= used(1_4) <= 1
   0 <= used(1_5) <= 1
   0 <= time(1_0) <= 63
   0 <= time(1_1) <= 63
   0 <= time(1_2) <= 63
   0 <= time(1_3) <= 63
   0 <= time(1_4) <= 63
   0 <= time(1_5) <= 63
   0 <= time(2_0) <= 63
   0 <= time(2_1) <= 63
   0 <= time(2_2) <= 63
   0 <= time(2_3) <= 63
   0 <= time(2_4) <= 63
   0 <= time(2_5) <= 63
general
  makespan
  jobs(0_0_0)
  jobs(0_0_1)
  jobs(0_0_2)
  jobs(0_0_3)
  jobs(0_0_4)
  jobs(0_0_5)
  jobs(1_0_0)
  jobs(1_0_1)
  jobs(1_0_2)
  jobs(1_0_3)
  jobs(1_0_4)
  jobs(1_0_5)
  jobs(1_1_0)
  jobs(1_1_1)
  jobs(1_1_2)
  jobs(1_1_3)
  jobs(1_1_4)
  jobs(1_1_5)
  time(1_0)
  time(1_1)
  time(1_2)
  time(1_3)
  time(1_4)
  time(1_5)
  time(2_0)
  time(2_1)
  time(2_2)
  time(2_3)
  time(2_4)
  time(2_5)
binary
  used(0_0)
  used(0_1)
  used(0_2)
  used(0_3)
  used(0_4)
  used(0_5)
  used(1_0)
  used(1_1)
  used(1_2)
  used(1_3)
  used(1_4)
  used(1_5)
end
