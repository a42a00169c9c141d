(program 1.1.0
  [ (lam fields
      [ [ [ (lam first
              (lam second
                (lam skipTwo
                  (lam context
                    [ [ (lam terms
                          (lam rangeOn
                            (force
                              [ [ [ (force (builtin ifThenElse))
                                    [ [ (builtin lessThanEqualsInteger) [ (builtin unIData) [ second terms ] ] ]
                                      [ (builtin unIData)
                                        [ first [ first [ first [ (force (builtin headList)) rangeOn ] ] ] ] ] ] ]
                                  (delay
                                    (force
                                      [ [ [ (force (builtin ifThenElse))
                                            [ [ (builtin equalsData) [ first terms ] ]
                                              [ (force (builtin headList))
                                                [ (builtin unListData)
                                                  [ (force (builtin headList))
                                                    [ (force (builtin tailList)) rangeOn ] ] ] ] ] ]
                                          (delay (con unit ())) ]
                                        (delay
                                          (force
                                            [ [ (force (builtin trace)) (con string "not the beneficiary") ]
                                              (delay (error)) ])) ])) ]
                                (delay
                                  (force [ [ (force (builtin trace)) (con string "too early") ] (delay (error)) ])) ])))
                        [ first [ second [ (force (builtin headList)) [ skipTwo [ fields context ] ] ] ] ] ]
                      [ (force (builtin tailList))
                        [ skipTwo [ skipTwo [ skipTwo [ fields [ first context ] ] ] ] ] ] ]))))
            (lam record [ (force (builtin headList)) [ fields record ] ]) ]
          (lam record [ (force (builtin headList)) [ (force (builtin tailList)) [ fields record ] ] ]) ]
        (lam list [ (force (builtin tailList)) [ (force (builtin tailList)) list ] ]) ])
    (lam record [ (force (force (builtin sndPair))) [ (builtin unConstrData) record ] ]) ])
