/* CasConsensus (consensus/cas.h) for SPIN, over the inputs that the checker tries: all from {1, 2},
   and one where all differ. */

byte input[THREADS];
byte proposed[THREADS];
byte race;    /* 0, or the winner's index plus one. */
byte decided; /* The first decision, to compare the others with. */

proctype thread(byte me) {
  byte winner;
  proposed[me] = input[me];
  d_step {
    if
    :: race == 0 -> race = me + 1
    :: else
    fi;
    winner = race - 1
  }
  d_step {
    assert(proposed[winner] == input[winner]);
    assert(decided == 0 || decided == proposed[winner]);
    decided = proposed[winner];
    winner = 0
  }
}

init {
  byte i;
  atomic {
    if
    :: for (i : 0 .. THREADS - 1) {
         if
         :: input[i] = 1
         :: input[i] = 2
         fi
       }
    :: for (i : 0 .. THREADS - 1) { input[i] = i + 1 }
    fi;
    for (i : 0 .. THREADS - 1) { run thread(i) }
    i = 0
  }
}
